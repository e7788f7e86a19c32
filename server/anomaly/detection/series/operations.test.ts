import { DAY, HOUR, MINUTE } from '../../../../common/duration';
import {
  detect,
  docsOver,
  jobWith,
  repeat,
  seededNoise,
  START,
} from '../../../../test/support/detection';
import { playSeries, wave, within } from '../../../../test/support/series';

const usual = (i, noise, day = 96) => 100 + 25 * wave(i, day) + 3 * noise.normal();

describe.each([1, 2, 3])('what an operator expects, seed %d', (seed) => {
  it.each([
    [1, 12],
    [4, 12],
    [12, 24],
  ])('reports an outage of %d buckets again when it recurs after %d', (length, delay) => {
    const isDown = (i) => within(i, 1000, length) || within(i, 1000 + delay, length);
    const series = playSeries(1100, (i, noise) => (isDown(i) ? 0 : usual(i, noise)), { seed });
    expect(series.alarms()).toEqual([1000, 1000 + delay]);
  });

  describe('a value that sticks', () => {
    it.each([
      ['on a wave', usual],
      ['on a level', (_, noise) => 100 + 3 * noise.normal()],
      ['among whole numbers', (_, noise) => Math.round(100 + 3 * noise.normal())],
    ])('is major within 24 buckets %s, and wrong until it is accepted', (_, signal) => {
      const stuck = 1062;
      const value = signal === usual ? 112 : 100;
      const series = playSeries(1130, (i, noise) => (i < stuck ? signal(i, noise) : value), {
        seed,
      });
      expect(series.alarms(0, stuck)).toEqual([]);
      expect(series.alarms(stuck, stuck + 24)).toHaveLength(1);
      const end = series.between(stuck + 24).find(({ condition }) => condition !== 'wrong');
      if (signal !== usual) expect(end.condition).toBe('accepted');
    });

    it('is nothing in a series that often rests', () => {
      const signal = (i, noise) => (i % 130 > 104 || i > 1500 ? 100 : 100 + 3 * noise.normal());
      expect(playSeries(1535, signal, { seed }).alarms(300)).toEqual([]);
    });
  });

  describe.each([
    ['of half an hour', 15 * MINUTE, 2 * HOUR, 30 * MINUTE, 200],
    ['of one bucket', 15 * MINUTE, 14 * HOUR, 15 * MINUTE, 60],
    ['around midnight, in small buckets', 5 * MINUTE, 23.75 * HOUR, HOUR, 400],
  ])('a nightly job %s that starts up to 45 minutes late', (_, span, at, length, size) => {
    const day = DAY / span;
    const play = (skipped, extra = () => 0) => {
      const starts = [];
      const signal = (i, noise) => {
        const night = Math.floor((i * span - at + HOUR) / DAY);
        starts[night] ??= night * DAY + at + 45 * MINUTE * noise.uniform();
        const overlap =
          Math.min((i + 1) * span, starts[night] + length) - Math.max(i * span, starts[night]);
        const job = night < 0 || night === skipped ? 0 : (size * Math.max(0, overlap)) / span;
        return usual(i, noise, day) + job + extra(i);
      };
      return playSeries(43 * day, signal, { seed, bucketSpanMs: span });
    };
    const dueOn = (night) => night * day + at / span;
    const quietFrom = dueOn(4.5);

    it('is quiet after five nights, and missed when it does not run', () => {
      const series = play(40);
      const alarms = series.alarms(quietFrom);
      expect(alarms).toHaveLength(1);
      expect(within(alarms[0], dueOn(40), (2 * HOUR) / span)).toBe(true);
      expect(series.at(alarms[0]).typical).toBeGreaterThan(series.at(alarms[0]).value + size / 3);
    });

    it('hides neither an outage at its hour nor a run at another', () => {
      const [outage, stray] = [dueOn(20) - 1, dueOn(30.5)];
      const extra = (i) => (i === outage ? -70 : i === stray ? size : 0);
      expect(play(-1, extra).alarms(quietFrom)).toEqual([outage, stray]);
    });
  });

  it.each([
    ['three hours on the first', 0, 2, 3],
    ['all of the fifteenth', 14, 0, 24],
    ['an hour on the last day', -1, 22, 1],
  ])('learns a monthly batch of %s by the fourth time', (_, days, hour, length) => {
    const runs = [1, 2, 3, 4, 5, 6].map(
      (month) => (Date.UTC(2024, month, 1 + days, hour) - START) / HOUR,
    );
    const stray = runs[4] + 240;
    const signal = (i, noise) =>
      usual(i, noise, 24) +
      ([...runs.slice(0, 5), stray].some((run) => within(i, run, length)) ? 150 : 0);
    const series = playSeries(runs[5] + 48, signal, { seed, bucketSpanMs: HOUR });
    const [first, missed, ...others] = series.alarms(runs[2] + 48);
    expect([first, others]).toEqual([stray, []]);
    expect(within(missed, runs[5], 4)).toBe(true);
    expect(series.changes).toContainEqual(expect.objectContaining({ period: 'monthly' }));
  });

  describe.each([
    ['closed', (busy) => (busy ? 100 : 20), () => 20],
    ['half as busy', (busy) => (busy ? 100 : 20), (busy) => (busy ? 55 : 20)],
    ['low throughout', (busy) => (busy ? 150 : 80), (busy) => (busy ? 45 : 30)],
  ])('an office that is %s at weekends', (_, weekday, weekend) => {
    const play = (firstDay, outage = -10) =>
      playSeries(
        24 * 96,
        (i, noise) => {
          const busy = within(i % 96, 36, 32);
          const level = (firstDay + i / 96) % 7 < 5 ? weekday(busy) : weekend(busy);
          return (within(i, outage, 4) ? weekday(false) : level) + 3 * noise.normal();
        },
        { seed, start: START + firstDay * DAY },
      );

    it.each([0, 2])('raises no alarm when started on day %d of the week', (firstDay) => {
      expect(play(firstDay).alarms(2 * 96)).toEqual([]);
    });

    it.each([3, 8, 14])('does not hide an outage on weekday %d', (day) => {
      expect(play(0, day * 96 + 44).alarms(2 * 96)).toEqual([day * 96 + 44]);
    });
  });

  it('reports a fall on the first Saturday', () => {
    const fall = 5 * 96 + 40;
    const signal = (i, noise) => usual(i, noise) - (within(i, fall, 8) ? 50 : 0);
    expect(playSeries(700, signal, { seed }).alarms()).toEqual([fall]);
  });
});

it.each([3, 200])('makes a stuck value major in a job of %d series', (hosts) => {
  const noise = seededNoise(1);
  const docs = docsOver(324, (i) =>
    repeat(hosts, (host) => ({
      host: `h${host}`,
      v: host === 1 && i >= 300 ? 100.5 : 100 + 3 * noise.normal(),
    })),
  );
  const job = jobWith({ function: 'mean', field_name: 'v', partition_field_name: 'host' });
  const major = detect(job, docs)
    .results.flatMap(({ records }) => records)
    .filter((record) => record.initial_record_score >= 50);
  expect(major.map((record) => record.partition_field_value)).toEqual(['h1']);
});
