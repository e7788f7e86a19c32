import { convertScore, SENSITIVITIES } from '../../../common/anomaly/sensitivity';
import { detect, docsOver, jobWith, repeat, seededNoise } from '../../../test/support/detection';

const { normal } = seededNoise(1);
/** Each host has one spike, of 3 to 22 deviations. */
const docs = docsOver(420, (i) =>
  repeat(20, (host) => ({ host, v: 100 + (i === 210 + 10 * host ? 3 + host : normal()) })),
);
const run = (sensitivity?: string) =>
  detect(
    jobWith(
      { function: 'mean', field_name: 'v', partition_field_name: 'host' },
      { influencers: ['host'] },
      { sensitivity },
    ),
    docs,
  );

describe('sensitivity', () => {
  const runs = SENSITIVITIES.map(run);

  it('is medium by default', () => {
    expect(run().results).toEqual(runs[2]!.results);
  });

  it('finds more major anomalies with each step, from the same probabilities', () => {
    const counts = runs.map(({ above }) => above(50).length);
    expect(counts).toEqual([...counts].sort((a, b) => a - b));
    expect(counts[0]).toBeLessThan(counts[2]!);
    expect(counts[4]).toBeGreaterThan(counts[2]!);
    const probabilities = runs.map(({ records }) => records.map((one) => one.probability).sort());
    for (const others of probabilities) expect(others).toEqual(probabilities[0]);
  });

  it('gives buckets and influencers the scores of their records', () => {
    for (const { bucket, records, influencers } of runs.flatMap(({ results }) => results)) {
      expect(bucket.initial_anomaly_score).toBe(records[0]?.initial_record_score ?? 0);
      expect(influencers.map((one) => one.influencer_score)).toEqual(
        records.map((one) => one.record_score),
      );
    }
  });

  it('keeps the ends of the scale, lifts no repeat, and can be undone', () => {
    expect([0, 20, 60, 100].map((score) => convertScore(score, 'medium', 'highest'))).toEqual([
      0, 50, 75, 100,
    ]);
    expect(convertScore(35, 'medium', 'highest', true)).toBe(35);
    expect(convertScore(32, 'medium', 'lowest', true)).toBe(20);
    expect(convertScore(20, 'lowest', 'highest', true)).toBe(32);
    expect(convertScore(50, 'low', 'high')).toBeCloseTo(convertScore(65, 'medium', 'high'));
  });

  it('does not make a long outage alarm in every bucket', () => {
    const outage = docsOver(320, (i) => [{ v: (i < 300 ? 100 : 20) + normal() }]);
    const job = jobWith({ function: 'mean', field_name: 'v' }, {}, { sensitivity: 'highest' });
    const late = detect(job, outage).results.slice(300);
    expect(late.filter(({ bucket }) => bucket.anomaly_score > 0)).toHaveLength(20);
    expect(late.filter(({ bucket }) => bucket.anomaly_score >= 50)).toEqual([late[0]]);
  });

  it('names its steps when it is refused', () => {
    expect(() => run('extreme')).toThrow(/lowest/);
  });
});
