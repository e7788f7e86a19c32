import {
  SPAN,
  bucketTime,
  detect,
  docsOver,
  jobWith,
  repeat,
  seededNoise,
} from '../../../test/support/detection';
import { renormalize } from './renormalization';
import { LocalClock, SeriesModel } from './series';

const mean = { function: 'mean', field_name: 'v' };

describe('scores', () => {
  it("of a job with one series are its model's", () => {
    const { normal } = seededNoise(1);
    const values = repeat(600, (i) => 100 + normal() + (i % 97 === 96 ? i / 40 : 0));
    const model = new SeriesModel({
      bucketSpanMs: SPAN,
      kind: 'real',
      side: 'both',
      clock: new LocalClock(),
    });
    const expected = values.map((value, i) => {
      const { score } = model.assess(bucketTime(i), value);
      model.learn(bucketTime(i), value);
      return score || 0;
    });
    const { results } = detect(
      jobWith(mean),
      docsOver(600, (i) => [{ v: values[i] }]),
    );
    expect(Math.max(...expected)).toBeGreaterThan(25);
    expect(results.map(({ bucket }) => bucket.initial_anomaly_score)).toEqual(expected);
  });

  it('stay low for noise in many series, and high for a fault in one', () => {
    const { normal } = seededNoise(2);
    const docs = docsOver(201, (i) =>
      repeat(300, (host) => ({ host, v: i === 200 && host === 5 ? 200 : 100 + 2 * normal() })),
    );
    const { above, results } = detect(jobWith({ ...mean, partition_field_name: 'host' }), docs);
    expect(above(50)).toMatchObject([
      { partition_field_value: '5', multi_bucket_impact: expect.any(Number) },
    ]);
    const score = above(75)[0]!.record_score;
    expect(results.at(-1)!.bucket).toMatchObject({
      anomaly_score: score,
      bucket_influencers: [{ influencer_field_name: 'bucket_time', anomaly_score: score }],
    });
  });
});

describe('renormalisation', () => {
  const { normal } = seededNoise(3);
  const spikes = new Map([
    [200, 108],
    [400, 1000],
  ]);
  const docs = docsOver(401, (i) => [{ host: 'a', v: spikes.get(i) ?? 100 + normal() }]);
  const run = (options = {}) =>
    detect(jobWith(mean, { influencers: ['host'] }, options), docs).results;

  it('ranks earlier results below a worse anomaly, once, and keeps their initial scores', () => {
    const results = run();
    const change = results[400]!.renormalization!;
    const {
      bucket,
      records: [record],
      influencers: [influencer],
    } = results[200]!;
    const lowered = renormalize(record!, change)!;
    expect(lowered.record_score).toBeLessThan(record!.record_score);
    expect(lowered).toEqual({ ...record, record_score: lowered.record_score });
    expect(renormalize(influencer!, change)).toEqual({
      ...influencer,
      influencer_score: lowered.record_score,
    });
    const scores = {
      anomaly_score: lowered.record_score,
      initial_anomaly_score: record!.initial_record_score,
    };
    expect(renormalize(bucket, change)).toMatchObject({
      ...scores,
      bucket_influencers: [scores, scores],
    });
    expect(renormalize(lowered, change)).toBeUndefined();
    expect(renormalize(results[400]!.records[0]!, change)).toBeUndefined();
  });

  it('keeps to its window', () => {
    expect(run({ renormalization_window_days: 0 }).filter((one) => one.renormalization)).toEqual(
      [],
    );
  });
});

describe('influencers', () => {
  const { normal } = seededNoise(4);
  const blamed = (detector: object, docsIn: (host: string, isLast: boolean) => object[]) => {
    const docs = docsOver(151, (i) =>
      ['big', 'b', 'c', 'd', 'e'].flatMap((host) =>
        docsIn(host, i === 150).map((doc) => ({ ...doc, host })),
      ),
    );
    const { records, influencers } = detect(
      jobWith(detector, { influencers: ['host'] }),
      docs,
    ).results.at(-1)!;
    expect(records).toHaveLength(1);
    return influencers.map((one) => one.influencer_field_value).sort();
  };
  const rows = (count: number) => repeat(count + normal(), () => ({}));
  const usualRows = (host: string) => (host === 'big' ? 150 : 20);

  it('blame the host that burst, and not the busiest', () => {
    expect(
      blamed({ function: 'count' }, (host, last) =>
        rows(usualRows(host) + (last && host === 'c' ? 60 : 0)),
      ),
    ).toEqual(['c']);
  });

  it('blame each of several culprits', () => {
    const bursts = (host: string) => ['b', 'c', 'd'].includes(host);
    expect(
      blamed({ function: 'count' }, (host, last) =>
        rows(usualRows(host) + (last && bursts(host) ? 50 : 0)),
      ),
    ).toEqual(['b', 'c', 'd']);
  });

  it('blame a host that fell silent', () => {
    expect(
      blamed({ function: 'count' }, (host, last) => (last && host === 'd' ? [] : rows(40))),
    ).toEqual(['d']);
  });

  it('blame nobody when all rise alike', () => {
    expect(blamed({ function: 'count' }, (_host, last) => rows(last ? 60 : 20))).toEqual([]);
  });

  it.each(['mean', 'sum', 'max', 'varp'])(
    'blame the host whose %s rose, and not the one that is always high',
    (name) => {
      const level = (host: string, last: boolean) =>
        host === 'big' ? 500 : last && host === 'e' ? 900 : 100;
      expect(
        blamed({ function: name, field_name: 'v' }, (host, last) =>
          repeat(4, () => ({ v: level(host, last) + normal() })),
        ),
      ).toEqual(['e']);
    },
  );

  it('blame one among more values than a series keeps track of', () => {
    const { poisson } = seededNoise(5);
    const docs = docsOver(101, (i) =>
      repeat(100, (user) =>
        repeat(poisson(3) + (i === 100 && user === 77 ? 200 : 0), () => ({ user })),
      ).flat(),
    );
    const { influencers } = detect(
      jobWith({ function: 'count' }, { influencers: ['user'] }),
      docs,
    ).results.at(-1)!;
    expect(influencers).toMatchObject([{ influencer_field_value: '77' }]);
  });

  it('never overwrite a field of the result', () => {
    const names = ['probability', 'actual.x', '__proto__', 'fleet', 'constructor'];
    const docs = docsOver(101, (i) => [
      {
        ...Object.fromEntries(names.map((name) => [name, 'x'])),
        v: i === 100 ? 1000 : 100 + normal(),
      },
    ]);
    const {
      records: [record],
      influencers,
    } = detect(jobWith(mean, { influencers: names }), docs).results.at(-1)!;
    expect(names.map((name) => Object.getOwnPropertyDescriptor(record, name)?.value)).toEqual([
      expect.any(Number),
      undefined,
      undefined,
      undefined,
      ['x'],
    ]);
    expect(influencers.map((one) => [one.influencer_field_name, typeof one.probability])).toEqual(
      names.map((name) => [name, 'number']),
    );
  });
});
