import {
  bucketTime,
  detect,
  docsOver,
  jobWith,
  repeat,
  seededNoise,
} from '../../../test/support/detection';

const highMean = { function: 'high_mean', field_name: 'v', over_field_name: 'user' };
const crowd = (size: number, valueOf: (user: number) => number) =>
  repeat(size, (user) => ({ user: `u${user}`, v: valueOf(user) }));
const whoAndWhen = (records: any[]) => records.map((one) => [one.over_field_value, one.timestamp]);

describe('a population', () => {
  const { uniform, normal, poisson } = seededNoise(1);

  it.each([
    ['normal', () => 100 + 10 * normal(), 400],
    ['centred on zero', () => normal(), 40],
    ['Poisson', () => poisson(5), 100],
    ['log-normal', () => Math.exp(normal()), 1e5],
    ['Pareto', () => uniform() ** -0.7, 1e10],
    ['in two groups', () => (uniform() < 0.02 ? 1000 : 10) * (1 + normal() / 10), 20_000],
    ['constant', () => 7, 14],
  ])('is quiet about noise that is %s, and reports a true outlier', (_shape, draw, outlier) => {
    const docs = docsOver(101, (i) =>
      crowd(200, (user) => (i === 100 && user === 7 ? outlier : draw())),
    );
    const { above } = detect(jobWith({ ...highMean, function: 'mean' }), docs);
    expect(whoAndWhen(above(25))).toEqual([['u7', bucketTime(100)]]);
    expect(above(50)).toHaveLength(1);
  });

  it('reports an outlier among five', () => {
    const docs = docsOver(101, (i) =>
      crowd(5, (user) => (i === 100 && user === 2 ? 300 : 100 + 5 * normal())),
    );
    expect(whoAndWhen(detect(jobWith(highMean), docs).above(50))).toEqual([
      ['u2', bucketTime(100)],
    ]);
  });

  it('blames nobody when everyone rises, and looks only to its side', () => {
    const docs = docsOver(102, (i) =>
      crowd(50, (user) =>
        i === 101 && user === 0 ? 0 : (i === 100 ? 5 : 1) * (100 + 5 * normal()),
      ),
    );
    expect(detect(jobWith(highMean), docs).records).toEqual([]);
  });

  it('gives a member one record, with its ten worst causes', () => {
    const docs = docsOver(41, (i) =>
      repeat(12, (page) =>
        crowd(20, (user) => (i === 40 && user === 3 ? 500 + 20 * page : 100 + 5 * normal())).map(
          (doc) => ({ ...doc, page }),
        ),
      ).flat(),
    );
    const job = jobWith({ ...highMean, by_field_name: 'page' }, { influencers: ['user'] });
    const { records, influencers } = detect(job, docs).results.at(-1)!;
    expect(records).toMatchObject([
      { over_field_value: 'u3', by_field_name: 'page', user: ['u3'] },
    ]);
    expect(records[0]).not.toHaveProperty('actual');
    const probabilities = records[0]!.causes!.map(({ probability }) => probability);
    expect(probabilities).toHaveLength(10);
    expect(probabilities).toEqual([...probabilities].sort((a, b) => a - b));
    expect(influencers).toMatchObject([{ influencer_field_value: 'u3', user: 'u3' }]);
  });

  it('leaves out members that are nearly always there, under exclude_frequent', () => {
    const docs = docsOver(101, (i) => [
      ...repeat(30, (n) => ({
        user: `guest${i}-${n}`,
        v: i === 100 && n === 0 ? 900 : 100 + 5 * normal(),
      })),
      { user: 'regular', v: i === 100 ? 900 : 100 },
    ]);
    const reported = (options: object) =>
      detect(jobWith({ ...highMean, ...options }), docs)
        .above(50)
        .map((one) => one.over_field_value);
    expect(reported({})).toEqual(['guest100-0', 'regular']);
    expect(reported({ exclude_frequent: 'over' })).toEqual(['guest100-0']);
  });
});

describe('rare', () => {
  const { uniform } = seededNoise(2);
  const usual = (count: number) =>
    repeat(count, (user) => ({ user, code: `c${Math.floor(5 * uniform())}` }));
  const rare = { function: 'rare', by_field_name: 'code' };

  it('reports a new value, less the second time, and blames who had it', () => {
    const docs = docsOver(400, (i) => [
      ...usual(20),
      ...(i === 300 || i === 350 ? [{ code: 'odd', user: 'eve' }] : []),
    ]);
    const [first, second, ...rest] = detect(jobWith(rare, { influencers: ['user'] }), docs).records;
    expect(first).toMatchObject({ by_field_value: 'odd', actual: [1], user: ['eve'] });
    expect(first!.record_score).toBeGreaterThan(50);
    expect(second!.record_score).toBeLessThan(first!.record_score);
    expect(rest).toEqual([]);
  });

  it('is quiet where new values come all the time', () => {
    const docs = docsOver(200, (i) => [...usual(5), { code: `id${i}` }]);
    expect(detect(jobWith(rare), docs).records).toEqual([]);
  });

  it('judges a value within its partition', () => {
    const docs = docsOver(301, (i) => [
      { host: 'a', code: 'x' },
      { host: 'b', code: i === 300 ? 'x' : 'y' },
    ]);
    expect(
      detect(jobWith({ ...rare, partition_field_name: 'host' }), docs).above(50),
    ).toMatchObject([{ partition_field_value: 'b', by_field_value: 'x' }]);
  });

  it('over a population, reports what one member does and not what all take up', () => {
    const docs = docsOver(302, (i) =>
      i === 300
        ? usual(80).map((doc) => ({ ...doc, code: 'launch' }))
        : [...usual(20), ...(i === 301 ? [{ code: 'odd', user: 'eve' }] : [])],
    );
    expect(detect(jobWith({ ...rare, over_field_name: 'user' }), docs).records).toMatchObject([
      { over_field_value: 'eve', causes: [{ by_field_value: 'odd' }] },
    ]);
  });

  it('freq_rare reports the member with many rare values, and not those with one', () => {
    const docs = docsOver(101, (i) => [
      ...usual(50),
      { user: Math.floor(50 * uniform()), code: `typo${i}` },
      ...repeat(i === 100 ? 200 : 0, (n) => ({ user: 'scanner', code: `probe${n}` })),
    ]);
    const { above } = detect(
      jobWith({ ...rare, function: 'freq_rare', over_field_name: 'user' }),
      docs,
    );
    expect(whoAndWhen(above(3))).toEqual([['scanner', bucketTime(100)]]);
    expect(above(50)[0]!.causes).toHaveLength(10);
  });
});
