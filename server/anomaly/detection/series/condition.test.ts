import { playSeries, wave, within } from '../../../../test/support/series';

const usual = (i, noise) => 100 + 20 * wave(i) + 3 * noise.normal();

/** Each change of condition from bucket 1000 on. */
function turns(series) {
  return series
    .between(1000)
    .filter(({ bucket, condition }) => condition !== series.at(bucket - 1).condition)
    .map(({ bucket, condition }) => [bucket, condition]);
}

describe.each([1, 2])('the condition of a series, seed %d', (seed) => {
  it.each([
    ['an outage', (i) => (within(i, 1000, 30) ? 0 : 1)],
    ['a flapping outage', (i) => (within(i, 1000, 30) && (i - 1000) % 7 < 2 ? 0 : 1)],
    ['a partly recovered outage', (i) => (within(i, 1000, 10) ? 0 : within(i, 1010, 20) ? 0.7 : 1)],
  ])('is wrong all through %s, and then normal', (_, share) => {
    const series = playSeries(1040, (i, noise) => share(i) * usual(i, noise), { seed });
    expect(turns(series)).toEqual([
      [1000, 'wrong'],
      [1035, 'normal'],
    ]);
    expect(series.between(1029, 1031).map(({ isAmiss }) => isAmiss)).toEqual([true, false]);
  });

  it.each([1, 3, 4, 6, 20])('is amiss for just the %d buckets of a fault', (length) => {
    const signal = (i, noise) => (within(i, 300, length) ? 50 : 98.5 + 3 * noise.uniform());
    const amiss = playSeries(340, signal, { seed })
      .between(0)
      .filter(({ isAmiss }) => isAmiss);
    expect(amiss.map(({ bucket }) => bucket - 300)).toEqual([...Array(length).keys()]);
  });

  it('is accepted once after a lasting step', () => {
    const series = playSeries(1060, (i, noise) => usual(i, noise) + (i < 1000 ? 0 : 60), { seed });
    expect(turns(series)).toEqual([
      [1000, 'wrong'],
      [expect.closeTo(1045, -1), 'accepted'],
      [turns(series)[1][0] + 1, 'normal'],
    ]);
    expect(series.changes).toMatchObject([
      { kind: 'period', period: 'daily' },
      { kind: 'level_shift', shift: expect.closeTo(60, -1) },
    ]);
  });
});
