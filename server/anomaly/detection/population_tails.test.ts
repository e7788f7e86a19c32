import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { DateTime } from 'luxon';
import {
  bucketTime,
  detect,
  docsOver,
  jobWith,
  repeat,
  resultsOf,
  seededNoise,
} from '../../../test/support/detection';
import { TAILS } from '../../../test/support/populations';
import { describeWithSharedData, sharedPath } from '../../../test/support/shared_data';
import { finish, restoreEngine } from '.';

const job = jobWith({ function: 'high_mean', field_name: 'v', over_field_name: 'user' });
const HISTORY = 60;

function crowds(seed: number, tail: string, buckets: number, size: number) {
  const noise = seededNoise(seed);
  const docs = docsOver(buckets, () => repeat(size, (user) => ({ user, v: TAILS[tail]!(noise) })));
  return { docs, record: Math.max(...docs.map(({ v }) => v as number)) };
}

const visit = (bucket: number, v: number, user = 'eve') => ({ time: bucketTime(bucket), user, v });
const isSorted = (scores: number[]) => scores.every((one, i) => one >= (scores[i - 1] ?? 0));
const settings = { seed: 1, numRuns: 20, endOnFailure: true };
const population = [
  fc.nat(),
  fc.constantFrom(...Object.keys(TAILS)),
  fc.integer({ min: 5, max: 60 }),
] as const;

describe('in a population with any tail', () => {
  it('a member at ten times the record is major', () => {
    fc.assert(
      fc.property(...population, (seed, tail, size) => {
        const { docs, record } = crowds(seed, tail, HISTORY + 1, size);
        const { above } = detect(job, [...docs, visit(HISTORY, 10.5 * record)]);
        expect(above(50).map((one) => one.over_field_value)).toContain('eve');
      }),
      settings,
    );
  });

  const factors = fc
    .uniqueArray(fc.integer({ min: 2, max: 60 }), { minLength: 2, maxLength: 12 })
    .map((list) => list.sort((a, b) => a - b).map((one) => one / 10));

  it('the worse of two members in a bucket is never the quieter', () => {
    fc.assert(
      fc.property(...population, factors, (seed, tail, size, rising) => {
        const { docs, record } = crowds(seed, tail, HISTORY + 1, size);
        const visits = rising.map((factor, i) => visit(HISTORY, factor * record, `eve${i}`));
        const { records } = detect(job, [...docs, ...visits]);
        const scoreOf = (user: string) =>
          records.find((one) => one.over_field_value === user)?.record_score ?? 0;
        expect(isSorted(visits.map(({ user }) => scoreOf(user)))).toBe(true);
      }),
      settings,
    );
  });

  it('a member that gets worse from bucket to bucket never gets quieter', () => {
    fc.assert(
      fc.property(...population, factors, (seed, tail, size, rising) => {
        const { docs, record } = crowds(seed, tail, HISTORY + rising.length, size);
        const visits = rising.map((factor, i) => visit(HISTORY + i, factor * record));
        const { results } = detect(job, [...docs, ...visits]);
        const scores = results
          .slice(HISTORY)
          .map(({ records }) => records.find((one) => one.over_field_value === 'eve'));
        expect(isSorted(scores.map((one) => one?.record_score ?? 0))).toBe(true);
      }),
      settings,
    );
  });

  it.each(Object.keys(TAILS))('noise that is %s is major in under 1 of 200 buckets', (tail) => {
    const alarms = [1, 2].flatMap((seed) =>
      detect(job, crowds(seed, tail, 400, 20).docs).above(50),
    );
    expect(alarms.length).toBeLessThan(4);
  });

  it('a member that stays as bad is let be, and a saved model goes on alike', () => {
    const { docs, record } = crowds(1, 'log-normal', 200, 20);
    const all = [...docs, ...repeat(140, (i) => visit(HISTORY + i, (20 + (i % 3)) * record))];
    const whole = detect(job, all);
    expect(whole.above(50)[0]!.timestamp).toBeLessThanOrEqual(bucketTime(HISTORY));
    expect(whole.above(50).at(-1)!.timestamp).toBeLessThan(bucketTime(HISTORY + 48));

    const cut = bucketTime(HISTORY + 10);
    const { engine } = detect(job, all, { until: cut });
    const restored = finish(restoreEngine(job, engine.save()));
    expect(resultsOf(restored.advance(bucketTime(200)))).toEqual(whole.results.slice(HISTORY + 10));
  });
});

describeWithSharedData('among the clients of the web logs', () => {
  it('the busiest is major, and one that gets worse gets no quieter', () => {
    const docs = readFileSync(sharedPath('data/weblogs/access.ndjson'), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line))
      .map((doc) => ({ ...doc, time: +DateTime.fromFormat(doc.time, 'dd/MMM/yyyy:HH:mm:ss ZZZ') }));
    const detector = { function: 'high_count', over_field_name: 'remote_ip' };
    const { records, above } = detect(jobWith(detector, { bucket_span: '1h' }), docs);
    const scoreOf = (requests: number) =>
      records.find((one) => one.causes![0]!.actual![0] === requests)?.record_score ?? 0;
    expect(above(50).map((one) => one.causes![0]!.actual)).toEqual([[108]]);
    expect(scoreOf(53)).toBeGreaterThan(3);
    expect(isSorted([56, 59, 75].map(scoreOf))).toBe(true);
  });
});
