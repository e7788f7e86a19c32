// Usage: npm run bench -- accuracy [CORPUS...]
import { existsSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { mersenne } from 'pure-rand/generator/mersenne';
import { MINUTE } from '../common/duration';
import { LocalClock, SeriesModel } from '../server/anomaly/detection/series';
import { report } from './support/figures';
import { SHARED } from './support/shared_data';

const ROOT = resolve(__dirname, '..');
const SCORER = join(SHARED, 'tools', 'accuracy.mjs');
const COMMAND = `"${process.execPath}" "${join(ROOT, 'bin', 'tidemark.js')}" detect --job {job} {csv}`;
const CORPORA = ['nab', 'cloud', 'web-services', 'nab-test'];
const SPLITS = 100;

const SPAN = 15 * MINUTE;
const NOISE_SERIES = 20;
const NOISE_BUCKETS = 2688;
const WARM_UP = 192;

interface Scored {
  series: unknown;
  scores: number[];
}

interface Scorer {
  readCorpus(folder: string): unknown[];
  detect(command: string, series: unknown): number[];
  summarize(
    scored: Scored[],
  ): Record<'score' | 'scoreAt50' | 'windows' | 'foundAt50' | 'falseAlarmsAt50', number>;
}

const generator = mersenne(1);
const uniform = () => 1 - uniformFloat64(generator);
const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());

const NOISES: Record<string, (bucket: number) => number> = {
  normal,
  'daily wave': (bucket) => 1 + 0.4 * Math.sin((2 * Math.PI * bucket) / 96) + 0.05 * normal(),
  'two modes': () => (uniform() < 0.3 ? 100 : 20) + 2 * normal(),
  exponential: () => -Math.log(uniform()),
  'log-normal': () => Math.exp(normal()),
  Pareto: () => uniform() ** -0.5,
};

function labelledSeries({ readCorpus, detect, summarize }: Scorer, corpus: string): void {
  const scored = readCorpus(corpus).map((series) => ({ series, scores: detect(COMMAND, series) }));
  const { score, scoreAt50, windows, foundAt50, falseAlarmsAt50 } = summarize(scored);
  console.log(`${basename(corpus)}, ${scored.length} series`);
  report('Score at the best threshold', score);
  report('Score at 50', scoreAt50);
  report('Windows found at score 50', `${foundAt50} of ${windows}`);
  report('False alarms at score 50', falseAlarmsAt50);

  const halves: number[] = [];
  for (let split = 0; split < SPLITS; split++) {
    const shuffled = scored
      .map((one) => ({ one, place: uniform() }))
      .sort((a, b) => a.place - b.place)
      .map(({ one }) => one);
    halves.push(summarize(shuffled.slice(0, scored.length >> 1)).score);
  }
  halves.sort((a, b) => a - b);
  const percentiles = [0.1, 0.5, 0.9].map((share) => halves[Math.floor(share * SPLITS)]);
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
      for (let bucket = 0; bucket < NOISE_BUCKETS; bucket++) {
        const value = valueAt(bucket);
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

async function main(): Promise<void> {
  const given = process.argv.slice(2);
  const corpora = given.length > 0 ? given : CORPORA.map((name) => join(SHARED, 'data', name));
  if (existsSync(SCORER)) {
    const scorer = await import(SCORER);
    for (const corpus of corpora) labelledSeries(scorer, corpus);
  } else console.log(`Labelled series skipped: ${SCORER} is absent`);
  noiseOnly();
}

void main();
