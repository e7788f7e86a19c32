import { DAY, HOUR, MINUTE } from '../../../../common/duration';
import { playSeries, wave, within } from '../../../../test/support/series';

describe.each([1, 2])('what the model learns, seed %d', (seed) => {
  it.each([
    ['a level far from zero', 15 * MINUTE, 600, () => 1e12],
    ['a negative level', 15 * MINUTE, 600, () => -40],
    ['a trend', 15 * MINUTE, 600, (i) => i / 2],
    ['a daily wave', 15 * MINUTE, 600, (i) => 100 + 40 * wave(i)],
    ['a daily wave in small buckets', MINUTE, 5000, (i) => 100 + 40 * wave(i, 1440)],
    [
      'a daily wave in buckets that do not divide a day',
      7 * MINUTE,
      1500,
      (i) => 40 * wave(i, 1440 / 7),
    ],
    ['a daily wave on a trend', HOUR, 400, (i) => i / 3 + 40 * wave(i, 24)],
    ['a nightly job', 15 * MINUTE, 1000, (i) => (i % 96 === 12 ? 110 : 10)],
    ['quiet weekends', HOUR, 504, (i) => (i % 168 < 120 ? 100 : 30) * (1 + wave(i, 24) / 2)],
    ['quiet weekends in daily buckets', DAY, 70, (i) => (i % 7 < 5 ? 100 : 30)],
    [
      'quiet weekends after an early step',
      HOUR,
      840,
      (i) => (i > 80 ? 200 : 0) + (i % 168 < 120 ? 100 : 30),
    ],
    ['a period of five hours', 15 * MINUTE, 600, (i) => 40 * wave(i, 20)],
    ['a period that is no whole number of buckets', 15 * MINUTE, 1200, (i) => 20 * wave(i, 37.3)],
    [
      'a period of five hours on a daily wave',
      15 * MINUTE,
      2000,
      (i) => 16 * wave(i) + 8 * wave(i, 20),
    ],
    ['a period of 25 hours', HOUR, 700, (i) => 40 * wave(i, 25)],
    ['a period of three days', 15 * MINUTE, 3000, (i) => 40 * wave(i, 288)],
    ['a wave that has doubled', 15 * MINUTE, 1200, (i) => (i < 700 ? 1 : 2) * (100 + 40 * wave(i))],
    ['a daily shape that has changed', HOUR, 900, (i) => 40 * wave(i < 400 ? i : i + 6, 24)],
  ])('forecasts %s, and judges by it', (_, bucketSpanMs, buckets, truth) => {
    const { model, timeOf, highest } = playSeries(
      buckets,
      (i, noise) => truth(i) + noise.normal(),
      {
        seed,
        bucketSpanMs,
      },
    );
    expect(highest(Math.round(0.85 * buckets))).toBeLessThan(50);
    const horizon = Math.min(168, buckets / 5);
    let error = 0;
    for (let i = buckets; i < buckets + horizon; i++) {
      error += Math.abs(model.forecast(timeOf(i)).typical - truth(i)) / horizon;
    }
    expect(error).toBeLessThan(2);
    expect(model.assess(timeOf(buckets), truth(buckets) + 20).score).toBeGreaterThan(50);
  });

  it('knows the weekend by the third week, and flags a busy Saturday then', () => {
    const busy = 2 * 168 + 5 * 24 + 11;
    const series = playSeries(
      4 * 168,
      (i, noise) => noise.poisson(i === busy || (i % 168 < 120 && within(i % 24, 9, 8)) ? 200 : 20),
      { seed, kind: 'count', bucketSpanMs: HOUR },
    );
    expect(series.alarms(2 * 168)).toEqual([busy]);
  });

  it('reports a lasting step once, accepts it within 100 buckets, and then flags the old level', () => {
    const signal = (i, noise) =>
      (i < 1000 || i === 1300 ? 100 : 150) + 20 * wave(i) + 2 * noise.normal();
    const series = playSeries(1301, signal, { seed });
    expect(series.alarms()).toEqual([1000, 1300]);
    expect(series.highest(1100, 1300)).toBeLessThan(25);
    const width = (i) => series.at(i).upper - series.at(i).lower;
    expect(width(1100)).toBeLessThan(1.6 * width(999));
  });

  it('is not moved by an outage', () => {
    const signal = (i, noise) =>
      within(i, 1000, 30) ? 0 : 100 + 20 * wave(i) + 2 * noise.normal();
    const series = playSeries(1300, signal, { seed });
    expect(series.alarms()).toEqual([1000]);
    expect(series.highest(1030)).toBeLessThan(25);
  });

  it('is back to normal within a few buckets of the end of a long outage', () => {
    const signal = (i, noise) => (within(i, 1000, 150) ? 0 : noise.poisson(200 + 100 * wave(i)));
    const series = playSeries(1400, signal, { seed, kind: 'count' });
    expect(series.alarms()).toEqual([1000, 1150]);
    expect(series.at(1140).typical).toBeLessThan(5);
    expect(Math.abs(series.at(1156).typical - (200 + 100 * wave(1156)))).toBeLessThan(25);
  });

  it('carries the season over a gap of many days', () => {
    const signal = (i, noise) =>
      within(i, 700, 1000)
        ? undefined
        : 100 + 40 * wave(i) + noise.normal() + (i === 1720 ? 30 : 0);
    expect(playSeries(1800, signal, { seed }).alarms()).toEqual([1720]);
  });

  it.each([
    ['normal noise', (_, noise) => 100 + noise.normal()],
    [
      'noise that grows with the wave',
      (i, noise) => (100 + 80 * wave(i)) * (1 + 0.1 * noise.normal()),
    ],
    ['skewed noise', (_, noise) => Math.exp(noise.normal())],
  ])('keeps about 95%% of %s within its bounds', (_, signal) => {
    const judged = playSeries(3000, signal, { seed }).between(1000);
    const inside = judged.filter(({ value, lower, upper }) => value >= lower && value <= upper);
    expect(inside.length / judged.length).toBeGreaterThan(0.92);
    expect(inside.length / judged.length).toBeLessThan(0.98);
  });

  it('widens a forecast with its distance, and keeps a count above zero', () => {
    const signal = (i, noise) => noise.poisson(100 - i / 10);
    const { model, timeOf } = playSeries(800, signal, { seed, kind: 'count' });
    const [near, far] = [800, 2000].map((i) => model.forecast(timeOf(i)));
    expect(far.upper - far.typical).toBeGreaterThan(near.upper - near.typical);
    expect(far).toMatchObject({ typical: 0, lower: 0 });
  });
});
