import { describeAnomaly } from '../../../common/anomaly/explorer_wording';
import { bucketTime, jobWith, seededNoise } from '../../../test/support/detection';
import { runFleet, waveAt } from '../../../test/support/fleets';
import { finish, restoreEngine } from '.';

const mean = { function: 'mean', field_name: 'v' };
const byHost = { ...mean, partition_field_name: 'host' };
const AT = 300;

/** `shiftOf` is in deviations of a host's noise. */
function run(
  detector: object,
  hosts: number,
  shiftOf: (bucket: number, host: number) => number,
  buckets = AT + 1,
) {
  const { normal } = seededNoise(hosts);
  return runFleet(
    jobWith(detector, { influencers: ['host'] }),
    hosts,
    buckets,
    (bucket) => (host) => waveAt(bucket) + 3 * (normal() + shiftOf(bucket, host)),
  );
}

const once = (shift: number) => (bucket: number) => (bucket === AT ? shift : 0);
const timesOf = (records: Array<{ timestamp: number }>) => records.map((one) => one.timestamp);

describe('a fleet that shifts together', () => {
  it('is one major record about no host, and opens one incident', () => {
    const { results, major } = run(byHost, 200, once(2.5));
    const { bucket, incidents } = results[AT]!;
    expect(timesOf(major)).toEqual([bucketTime(AT)]);
    expect(bucket.anomaly_score).toBe(major[0]!.record_score);
    expect(Object.keys(major[0]!).filter((key) => /partition|host|influ/.test(key))).toEqual([]);
    expect(major[0]!.actual![0]! - major[0]!.typical![0]!).toBeCloseTo(7.5, -0.5);
    expect(describeAnomaly(major[0]!)).toMatch(/^\d% higher than usual, in 1\d\d of 200 series/);
    expect(incidents.filter(({ score }) => score >= 50)).toMatchObject([
      { state: 'open', fleet: { field_names: ['host'], size: 200 } },
    ]);
  });

  it.each([
    [byHost, 10, 2.5],
    [{ ...mean, by_field_name: 'host' }, 30, -2.5],
    [{ ...byHost, function: 'low_sum' }, 30, -2.5],
    [{ ...byHost, function: 'high_mean' }, 30, 2.5],
    [{ ...byHost, function: 'metric' }, 15, 2.5],
  ])('is major for %j with %d hosts and %dσ', (detector, hosts, shift) => {
    expect(timesOf(run(detector, hosts, once(shift)).major)).toEqual([bucketTime(AT)]);
  });

  it.each([4, 6, 8, 12])('leaves the bucket major at %dσ', (shift) => {
    expect(run(byHost, 20, once(shift)).results[AT]!.bucket.anomaly_score).toBeGreaterThan(50);
  });

  it.each([
    ['partition_field_name', 'by_field_name'],
    ['by_field_name', 'partition_field_name'],
  ])('is named by the %s that its series share', (shared, own) => {
    const detector = { ...mean, [shared]: 'site', [own]: 'host' };
    const { major } = run(detector, 60, (bucket, host) => (host % 4 === 1 ? once(3)(bucket) : 0));
    expect(major).toMatchObject([
      { [shared.replace('name', 'value')]: 's1', site: ['s1'], fleet: { size: 15 } },
    ]);
    expect(major[0]).not.toHaveProperty(own);
  });

  it('alarms once while it lasts, and again when it comes back', () => {
    const isUp = (bucket: number) => (bucket >= AT && bucket < AT + 4) || bucket === AT + 16;
    const { major, shifts } = run(byHost, 40, (bucket) => (isUp(bucket) ? 2.5 : 0), AT + 17);
    expect(timesOf(major)).toEqual([bucketTime(AT), bucketTime(AT + 16)]);
    expect(shifts.find(({ timestamp }) => timestamp === bucketTime(AT + 1))).toMatchObject({
      anomaly_score_explanation: { quietened: true },
    });
  });

  it('goes on alike from a saved model', () => {
    const job = jobWith(byHost);
    const values = (seed: number) => {
      const { normal } = seededNoise(seed);
      return (bucket: number) => () => 100 + normal() + once(2.5)(bucket);
    };
    const { engine } = runFleet(job, 20, AT - 5, values(1));
    const restored = finish(restoreEngine(job, engine.save()));
    const rest = runFleet(job, 20, 10, values(2), restored);
    expect(rest.major).toHaveLength(1);
    expect(rest.results).toEqual(runFleet(job, 20, 10, values(2), engine).results);
  });
});

describe('a fleet has no major record', () => {
  it('if its hosts usually move together', () => {
    const { normal } = seededNoise(1);
    const shared = Array.from({ length: AT }, () => 1.5 * normal());
    expect(run(byHost, 40, (bucket) => shared[bucket] ?? 2.5).major).toEqual([]);
  });

  it('if it often has such bursts', () => {
    const { uniform } = seededNoise(2);
    const bursts = Array.from({ length: 600 }, () => (uniform() < 0.04 ? 2.5 : 0));
    const { major } = run(byHost, 20, (bucket) => bursts[bucket] ?? 2.5, 601);
    expect(timesOf(major).filter((time) => time > bucketTime(400))).toEqual([]);
  });

  it('for the side that the function does not watch', () => {
    expect(run({ ...byHost, function: 'high_mean' }, 30, once(-2.5)).major).toEqual([]);
  });

  it('if a rule skips its hosts', () => {
    const custom_rules = [{ conditions: [{ applies_to: 'actual', operator: 'lt', value: 500 }] }];
    expect(run({ ...byHost, custom_rules }, 30, once(2.5)).shifts).toEqual([]);
  });

  it('when hosts fail so badly that their own records say it', () => {
    const outage = (bucket: number, host: number) => (bucket >= AT && host < 20 ? -25 : 0);
    const { results, major } = run(byHost, 30, outage, AT + 10);
    expect(results[AT]!.records.filter((one) => one.record_score >= 50)).toHaveLength(20);
    expect(major).toEqual([]);
  });
});
