import { DAY, HOUR, MINUTE, WEEK } from '../../../../common/duration';
import { START, repeat, seededNoise } from '../../../../test/support/detection';
import { seriesOptions, wave } from '../../../../test/support/series';
import { timeSeriesModels } from '../models/time_series_model';
import { LocalClock, SeriesModel } from '../series';
import { Forecaster } from '.';
import { Diary } from './diary';

type Truth = (day: number) => number;

const typeFor = (bucketSpanMs: number, options = {}) =>
  timeSeriesModels(seriesOptions({ bucketSpanMs, ...options }));

function teach(model, span: number, from: number, to: number, valueOn: Truth) {
  for (let time = from * DAY; time < to * DAY; time += span)
    model.learn(START + time, [valueOn(time / DAY)]);
  return model;
}

const timesFrom = (day: number, span: number, days = 3) =>
  repeat((days * DAY) / span, (i) => START + day * DAY + i * span);

const forecastOf = (model, day: number, span: number, days = 3) =>
  [...model.forecast(timesFrom(day, span, days))].map(({ time, expectation }) => ({
    day: (time - START) / DAY,
    ...expectation,
  }));

const average = (values: number[]) => values.reduce((sum, one) => sum + one) / values.length;
const errorOf = (forecast, truth: Truth) =>
  average(forecast.map(({ day, typical }) => Math.abs(typical - truth(day))));
const daily: Truth = (day) => 100 + 30 * wave(day, 1);

it.each<[string, number, Truth]>([
  ['a daily wave', HOUR, daily],
  ['a daily wave in long buckets', 3 * HOUR, daily],
  ['a wave on a huge level', HOUR, (day) => 1e12 + daily(day)],
  ['negative values', HOUR, (day) => daily(day) - 110],
  ['a trend', 15 * MINUTE, (day) => daily(day) + 2 * day],
  ['office hours', HOUR, (day) => (day % 7 < 5 && day % 1 > 0.37 && day % 1 < 0.72 ? 200 : 20)],
  [
    'a nightly job of one bucket',
    15 * MINUTE,
    (day) => (day % 1 > 0.1 && day % 1 < 0.11 ? 400 : 100),
  ],
  ['a period of five hours', HOUR, (day) => 100 + 30 * wave(day, 5 / 24)],
])('forecasts %s, with bounds that hold about 95%% of values', (_, span, truth) => {
  const { normal } = seededNoise(1);
  const noisy = (day) => truth(day) + 3 * normal();
  const model = teach(typeFor(span).create(), span, 0, 28, noisy);
  const forecast = repeat(7, (i) => 30 + 2 * i).flatMap((day) =>
    forecastOf(teach(model, span, day - 2, day, noisy), day, span),
  );
  expect(errorOf(forecast, truth)).toBeLessThan(2);
  const held = average(
    forecast.map(({ day, lower, upper }) => {
      const value = noisy(day);
      return Number(lower <= value && value <= upper);
    }),
  );
  expect(held).toBeGreaterThan(0.9);
  expect(held).toBeLessThan(0.99);
});

it.each<[string, Truth]>([
  ['a huge step late in the first week', (day) => (day < 5.9 ? 100 : 500_000)],
  ['a ramp to a plateau', (day) => 100 + 100_000 * Math.min(1, Math.max(0, day - 3.7) / 2.5)],
  ['a spike of two days', (day) => (day > 4 && day < 6.3 ? 10_000 : 100)],
])('does not replay %s a week later', (_, truth) => {
  const { normal } = seededNoise(5);
  const noisy = (day) => truth(day) + 3 * normal();
  const model = teach(typeFor(HOUR).create(), HOUR, 0, 9, noisy);
  for (let day = 10; day < 15; day++) {
    const forecast = forecastOf(teach(model, HOUR, day - 1, day, noisy), day, HOUR);
    expect(errorOf(forecast, truth)).toBeLessThan(0.01 * truth(6.2));
  }
});

it('carries a trend on for weeks, within widening bounds', () => {
  const { normal } = seededNoise(2);
  const truth = (day) => 100 + 2 * day;
  const model = teach(typeFor(HOUR).create(), HOUR, 0, 30, (day) => truth(day) + 3 * normal());
  const forecast = forecastOf(model, 30, HOUR, 28);
  expect(errorOf(forecast.slice(-24), truth)).toBeLessThan(8);
  const widths = forecast.map(({ lower, upper }) => upper - lower);
  expect(widths.at(-1)).toBeGreaterThan(1.3 * widths[23]);
});

it('outvotes a model that has been wrong, and keeps a count above zero', () => {
  const { poisson } = seededNoise(3);
  const truth = (day) => 6 + 5 * wave(day, 1);
  const spy = jest.spyOn(SeriesModel.prototype, 'forecast');
  spy.mockReturnValue({ typical: 40, lower: 0, upper: 45 });
  const model = teach(typeFor(HOUR, { kind: 'count' }).create(), HOUR, 0, 14, (day) =>
    poisson(truth(day)),
  );
  const forecast = forecastOf(model, 14, HOUR).slice(2);
  spy.mockRestore();
  expect(errorOf(forecast, truth)).toBeLessThan(1.5);
  expect(Math.min(...forecast.map(({ lower }) => lower))).toBe(0);
});

it.each([
  ['a young series', HOUR, 2],
  ['daily buckets', DAY, 60],
  ['buckets out of step with the day', 5 * HOUR, 30],
])('leaves %s to the model', (_, span, days) => {
  const model = teach(typeFor(span).create(), span, 0, days, daily);
  const times = timesFrom(days, span);
  expect([...model.forecast(times)]).toEqual(
    times.map((time) => ({ time, expectation: model.expect(time) })),
  );
});

it.each([96, 160, 180])("notes the model's forecasts by whole slots of %d minutes", (minutes) => {
  const span = minutes * MINUTE;
  const model = { periodMs: 0, forecast: (time) => ({ typical: time, lower: 0, upper: 0 }) };
  const write = jest.spyOn(Diary.prototype, 'write');
  Forecaster.create(seriesOptions({ bucketSpanMs: span }), model).learn(0, 0);
  const [[slot, forecastTime]] = write.mock.calls;
  write.mockRestore();
  expect(slot).toBe(forecastTime / span);
});

it('gives ordered, finite bounds after gaps, clock changes and extreme values', () => {
  const clock = new LocalClock((time) => (time < START + 9 * DAY ? 330 : 270));
  const span = 7 * MINUTE;
  const model = teach(typeFor(span, { clock }).create(), span, 0, 6, () => 0);
  const later: Array<[number, number, Truth]> = [
    [6, 7, () => 0],
    [8, 11, daily],
    [11, 12, () => 1e300],
    [60, 60.1, daily],
  ];
  for (const [from, to, valueOn] of later) {
    const forecast = forecastOf(teach(model, span, from, to, valueOn), to, span);
    const isSound = ({ lower, typical, upper }) =>
      lower <= typical && typical <= upper && Number.isFinite(upper - lower);
    expect(forecast.filter((one) => !isSound(one))).toEqual([]);
  }
});

describe('saved state', () => {
  const span = 15 * MINUTE;
  const truth = (day) => daily(day) + 5 * Math.sin(day * day);

  it('goes on exactly, and is not changed by a forecast', () => {
    const whole = teach(typeFor(span).create(), span, 0, 20, truth);
    const half = teach(typeFor(span).create(), span, 0, 16 + 1 / 32, truth);
    forecastOf(half, 17, span);
    const resumed = teach(typeFor(span).create(half.save()), span, 16 + 1 / 32, 20, truth);
    expect(resumed.save()).toBe(whole.save());
    expect(forecastOf(resumed, 20, span)).toEqual(forecastOf(whole, 20, span));
    expect(() => typeFor(span).create(whole.save().slice(0, -8))).toThrow(/damaged/);
  });

  it('may lack the history, which then starts afresh', () => {
    const [series] = teach(typeFor(span).create(), span, 0, 20, daily).save().split(' ');
    const model = typeFor(span).create(series);
    expect(errorOf(forecastOf(model, 20, span), daily)).toBeLessThan(1);
    expect(errorOf(forecastOf(teach(model, span, 20, 26, daily), 26, span), daily)).toBeLessThan(1);
  });

  it.each([MINUTE, HOUR, 6 * HOUR, WEEK])('takes at most 1.5 KB at %d ms', (bucketSpanMs) => {
    const forecaster = Forecaster.create(seriesOptions({ bucketSpanMs }), typeFor(HOUR).create());
    expect(forecaster?.sizeBytes ?? 0).toBeLessThanOrEqual(1536);
  });
});

it('keeps a diary of the last days only, with their gaps', () => {
  const diary = new Diary(new DataView(new ArrayBuffer(Diary.sizeOf(2, 3))), 0, 2, 3);
  diary.begin();
  for (const slot of [-4, -3, -2, -1, 0, 1, 5, 6]) diary.write(slot, slot);
  const values = repeat(11, (i) => diary.read(i - 2));
  expect(values).toEqual([NaN, NaN, 0, expect.closeTo(1, 4), NaN, NaN, NaN, 5, 6, NaN, NaN]);
});
