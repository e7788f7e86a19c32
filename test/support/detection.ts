import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { mersenne } from 'pure-rand/generator/mersenne';
import { jobConfigSchema } from '../../common/anomaly/job_config';
import { MINUTE, parseDuration } from '../../common/duration';
import { createEngine } from '../../server/anomaly/detection';
import type {
  BucketResults,
  Engine,
  EngineJob,
  LiveSettings,
} from '../../server/anomaly/detection';

export const START = Date.UTC(2024, 0, 1);
export const SPAN = 15 * MINUTE;

export const bucketTime = (index: number) => START + index * SPAN;

export type Doc = { time: number } & Record<string, unknown>;

export function seededNoise(seed: number) {
  const generator = mersenne(seed);
  const uniform = () => 1 - uniformFloat64(generator);
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  const poisson = (mean: number) => {
    let count = 0;
    for (let waited = -Math.log(uniform()); waited < mean; waited -= Math.log(uniform())) count++;
    return count;
  };
  const shuffled = <T>(items: readonly T[]) =>
    items
      .map((item) => ({ item, place: uniform() }))
      .sort((a, b) => a.place - b.place)
      .map(({ item }) => item);
  return { uniform, normal, poisson, shuffled };
}

export const repeat = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: Math.max(Math.round(count), 0) }, (_, index) => make(index));

/** The documents of so many 15m buckets. One without a time gets its bucket's start. */
export const docsOver = (buckets: number, docsIn: (bucket: number) => object[]): Doc[] =>
  repeat(buckets, (bucket) =>
    docsIn(bucket).map((doc) => ({ time: bucketTime(bucket), ...doc })),
  ).flat();

/** A job with 15m buckets. */
export function jobWith(detectors: object | object[], analysis = {}, options = {}): EngineJob {
  const analysis_config = { bucket_span: '15m', detectors: [detectors].flat(), ...analysis };
  return {
    job_id: 'test',
    ...jobConfigSchema.parse({ analysis_config, data_description: {}, ...options }),
  };
}

export function feed(engine: Engine, docs: readonly Doc[]): Engine {
  for (const doc of docs) {
    engine.add(
      doc.time,
      engine.fields.map((field) => (Object.hasOwn(doc, field) ? doc[field] : undefined)),
    );
  }
  return engine;
}

export const resultsOf = (steps: Iterable<BucketResults | undefined>) =>
  [...steps].filter((results) => results !== undefined);

/** Runs a job over documents, up to the end of the last one's bucket unless `until` is given. */
export function detect(
  job: EngineJob,
  docs: readonly Doc[],
  settings: LiveSettings & { until?: number } = {},
) {
  const engine = feed(createEngine(job, settings), docs);
  const span = parseDuration(job.analysis_config.bucket_span);
  const results = resultsOf(engine.advance(settings.until ?? engine.watermark + span));
  const records = results.flatMap((one) => one.records);
  const above = (score: number) => records.filter((one) => one.initial_record_score >= score);
  return { engine, results, records, above };
}
