import { createEngine, type EngineJob } from '../../server/anomaly/detection';
import { bucketTime, repeat, resultsOf, SPAN } from './detection';

/** Runs a job whose fields are `host`, `v` and perhaps `site`, one bucket at a time. */
export function runFleet(
  job: EngineJob,
  hosts: number,
  buckets: number,
  valuesIn: (bucket: number) => (host: number) => number,
  engine = createEngine(job),
) {
  const first = engine.dataCounts().bucket_count;
  const results = repeat(buckets, (index) => {
    const time = bucketTime(first + index);
    const valueOf = valuesIn(first + index);
    for (let host = 0; host < hosts; host++) {
      const doc: Record<string, unknown> = {
        host: `h${host}`,
        site: `s${host % 4}`,
        v: valueOf(host),
      };
      engine.add(
        time,
        engine.fields.map((field) => doc[field]),
      );
    }
    return resultsOf(engine.advance(time + SPAN))[0]!;
  });
  const shifts = results.flatMap(({ records }) => records.filter(({ fleet }) => fleet));
  return { engine, results, shifts, major: shifts.filter((one) => one.record_score >= 50) };
}

/** 100 with a daily wave, at 15m. */
export const waveAt = (bucket: number) => 100 + 20 * Math.sin((2 * Math.PI * bucket) / 96);
