import { IANAZone } from 'luxon';
import { DAY, HOUR, MINUTE } from '../../../../common/duration';
import { playSeries, wave, within } from '../../../../test/support/series';
import { LocalClock } from '.';

describe.each([1, 2, 3])('faults of similar products, seed %d', (seed) => {
  it.each([
    ['high', [288]],
    ['low', [294]],
  ] as const)('fires only on the %s side when told to', (side, alarms) => {
    const signal = (i) => (i < 288 ? 20 : i < 294 ? 200 : 0);
    const series = playSeries(298, signal, { seed, side, kind: 'count' });
    expect(series.alarms()).toEqual(alarms);
    for (const { value, typical, score } of series.between(0)) {
      if (score > 0) expect(value > typical).toBe(side === 'high');
    }
  });

  it('is quiet about single events in sparse counts, but not about fifty', () => {
    const signal = (i, noise) => (i === 1343 ? 50 : Number(noise.uniform() < 0.05));
    const series = playSeries(1344, signal, { seed, kind: 'count' });
    expect(series.highest(0, 1343)).toBeLessThan(25);
    expect(series.at(1343).score).toBeGreaterThan(90);
  });

  describe.each([
    ['spring', Date.UTC(2024, 2, 3)],
    ['autumn', Date.UTC(2024, 8, 29)],
  ])('office hours over the clock change in %s', (_, start) => {
    const berlin = IANAZone.create('Europe/Berlin');
    const change = 28 * 24;
    const outage = change + 3 * 24 + 11;
    const signal = (i, noise) => {
      const hour = (i + berlin.offset(start + i * HOUR) / 60) % 24;
      return i === outage ? 0 : noise.poisson(within(hour, 9, 8) ? 100 : 10);
    };
    const play = (clock) =>
      playSeries(35 * 24, signal, { seed, start, clock, kind: 'count', bucketSpanMs: HOUR });

    it('flags only the outage when the zone is set', () => {
      expect(play(new LocalClock((time) => berlin.offset(time))).alarms(change)).toEqual([outage]);
    });

    it('flags the moved edges when it is not', () => {
      expect(play(new LocalClock()).alarms(change, outage)).not.toEqual([]);
    });
  });

  it.each([0, 5, 20, 30, 47])('is not poisoned by an outlier in bucket %d', (outlier) => {
    const play = (spike) =>
      playSeries(
        336,
        (i, noise) => {
          const usual = 100 + 50 * wave(i, 24) + 2 * noise.normal();
          return i === spike ? 100_000 : within(i, 316, 5) ? 50 : usual;
        },
        { seed, bucketSpanMs: HOUR },
      );
    const poisoned = play(outlier);
    expect(poisoned.alarms(outlier + 1)).toEqual([316]);
    expect(poisoned.at(316).score).toBeGreaterThan(Math.max(90, play(-1).at(316).score - 5));
  });

  it.each([3, 20, 50, 60])('stays robust with an outlier %d buckets after a step', (delay) => {
    const [spike, bump] = [500 + delay, 600 + delay];
    const series = playSeries(
      900,
      (i, noise) =>
        i === spike ? 5000 : i === bump ? 260 : (i < 500 ? 100 : 200) + 2 * noise.normal(),
      { seed },
    );
    expect(series.alarms()).toEqual([500, spike, bump]);
    expect(series.highest(570, bump)).toBeLessThan(25);
    const { lower, typical, upper } = series.at(bump - 1);
    expect(Math.abs(typical - 200)).toBeLessThan(2);
    expect(upper - lower).toBeLessThan(14);
  });

  it('flags the first empty bucket of an outage, and records the rest', () => {
    const options = { seed, kind: 'count', bucketSpanMs: 5 * MINUTE } as const;
    const series = playSeries(870, (i, noise) => (i < 864 ? noise.poisson(500) : 0), options);
    expect(series.alarms()).toEqual([864]);
    expect(series.at(864).score).toBeGreaterThan(75);
    for (const { score } of series.between(865)) expect(score).toBeGreaterThan(25);
  });

  it('learns from data far thinner than its buckets', () => {
    const last = (10 * DAY) / (2 * MINUTE);
    const signal = (i, noise) =>
      i === last ? 150 : noise.uniform() < 0.1 ? 100 + 2 * noise.normal() : undefined;
    const series = playSeries(last + 1, signal, { seed, bucketSpanMs: 2 * MINUTE });
    expect(series.alarms()).toEqual([last]);
  });
});
