// Usage: npm run bench -- accuracy [CORPUS...]
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { MINUTE, SECOND } from '../common/duration';
import { LocalClock, SeriesModel } from '../server/anomaly/detection/series';
import { seededNoise } from '../test/support/detection';
import { findDataSets } from './support/data_sets';
import { detect } from './support/detect_command';
import { median, report } from './support/figures';
import { readCorpus } from './support/labelled_series';
import type { LabelledSeries } from './support/labelled_series';
import { scoreByMovingMean } from './support/moving_mean';
import { scoreCorpus } from './support/nab_score';
import type { Scored } from './support/nab_score';

const MAJOR = 50;
const SPLITS = 100;

const SPAN = 15 * MINUTE;
const NOISE_SERIES = 20;
const NOISE_BUCKETS = 2688;
const WARM_UP = 192;

const { uniform, normal } = seededNoise(1);

const NOISES: Record<string, (bucket: number, last: number) => number> = {
  normal,
  'daily wave': (bucket) => 1 + 0.4 * Math.sin((2 * Math.PI * bucket) / 96) + 0.05 * normal(),
  'two modes': () => (uniform() < 0.3 ? 100 : 20) + 2 * normal(),
  exponential: () => -Math.log(uniform()),
  'log-normal': () => Math.exp(normal()),
  Pareto: () => uniform() ** -0.5,
  'random walk': (_, last) => last + normal(),
};

/** With a bucket for each row. Where rows share one, its score can be known only at the last. */
function scoreByTidemark({ path, times }: LabelledSeries): number[] {
  const gaps = times.map((time, row) => time - (times[row - 1] ?? time));
  const span = median(gaps.filter((gap) => gap > 0));
  const detectors = [{ function: 'mean', field_name: 'value' }];
  const job = { analysis_config: { bucket_span: `${span / SECOND}s`, detectors } };
  type Bucket = { timestamp: number; initial_anomaly_score: number };
  const buckets = detect<Bucket>(job, readFileSync(path), 'bucket');
  const rows = new Map(times.map((time, row) => [Math.floor(time / span), row]));
  const scores = new Map(
    buckets.map((one) => [rows.get(one.timestamp / span), one.initial_anomaly_score]),
  );
  return times.map((_, row) => scores.get(row) ?? 0);
}

function reportCorpus(name: string, scored: Array<LabelledSeries & Scored>): void {
  const { best, atThreshold, windows, found, falseAlarms } = scoreCorpus(scored, MAJOR);
  const baseline = scored.map((one) => ({ ...one, scores: scoreByMovingMean(one.values) }));
  console.log(`${name}, ${scored.length} series`);
  report('Score at the best threshold', best.toFixed(1));
  report('Score at 50', atThreshold.toFixed(1));
  report('Windows found at score 50', `${found} of ${windows}`);
  report('False alarms at score 50', falseAlarms);
  report('A moving mean, at its best threshold', scoreCorpus(baseline, MAJOR).best.toFixed(1));

  const halves: number[] = [];
  for (let split = 0; split < SPLITS; split++) {
    const shuffled = scored
      .map((one) => ({ one, place: uniform() }))
      .sort((a, b) => a.place - b.place)
      .map(({ one }) => one);
    halves.push(scoreCorpus(shuffled.slice(0, scored.length >> 1), MAJOR).best);
  }
  halves.sort((a, b) => a - b);
  const percentiles = [0.1, 0.5, 0.9].map((share) =>
    halves[Math.floor(share * SPLITS)]?.toFixed(1),
  );
  report('Score of random halves: 10th, 50th, 90th percentile', percentiles.join(', '));
}

function noiseOnly(): void {
  const options = {
    bucketSpanMs: SPAN,
    kind: 'real',
    side: 'both',
    clock: new LocalClock(),
  } as const;
  let mostBytes = 0;
  for (const [name, valueAt] of Object.entries(NOISES)) {
    let alarms = 0;
    for (let series = 0; series < NOISE_SERIES; series++) {
      const model = new SeriesModel(options);
      for (let bucket = 0, value = 0; bucket < NOISE_BUCKETS; bucket++) {
        value = valueAt(bucket, value);
        if (bucket >= WARM_UP && model.assess(bucket * SPAN, value).score >= 50) alarms++;
        model.learn(bucket * SPAN, value);
      }
      mostBytes = Math.max(mostBytes, model.sizeBytes);
    }
    const rate = (1e4 * alarms) / (NOISE_SERIES * (NOISE_BUCKETS - WARM_UP));
    report(`Scores of 50 or more per 10,000 buckets: ${name}`, rate.toFixed(1));
  }
  report('Largest state of those series, in bytes', mostBytes);
}

const corpora = new Map(
  findDataSets('nab', 'cloud', 'web-services', 'nab-test').map((folder) => {
    const scored = readCorpus(folder).map((one) => ({ ...one, scores: scoreByTidemark(one) }));
    reportCorpus(basename(folder), scored);
    return [basename(folder), scored];
  }),
);
const [tuned, heldOut] = [corpora.get('nab'), corpora.get('nab-test')];
if (tuned && heldOut) reportCorpus('All of NAB', [...tuned, ...heldOut]);
noiseOnly();
