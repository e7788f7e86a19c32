import { DAY, HOUR, WEEK } from '../../../../common/duration';
import { LARGEST, clamp, type Expectation, type SeriesOptions } from '../series';
import { mean } from './combination';
import { Diary } from './diary';
import { Outlook } from './outlook';

const FORMAT_VERSION = 1;
/** Where the header's numbers lie, after the version. */
const [BASE, SLOT, TOTAL, COUNT, HEADER_BYTES] = [8, 16, 24, 32, 40];
const HISTORY_DAYS = 14;
const PROMISE_DAYS = 8;
/** How far ahead the series' model is put to the test. */
const LEAD = 1.5 * DAY;
/** With fewer slots in a day, two weeks hold too few errors to go by. */
const LEAST_SLOTS = 4;
/** The model alone knows where the series is right now, and hands over within this time. */
const ONSET = 2 * HOUR;
/** Trials say little about later days, where a leading model's trends and cycles take over. */
const TESTED_DAYS = 3;
/** The share of the model's own bounds that remains where the trials went without error. */
const LEAST_MARGIN = 0.25;

interface Model {
  readonly periodMs: number;
  forecast(timeMs: number): Expectation;
}

type Forecast = { time: number; expectation: Expectation };

/**
 * Forecasts days ahead, by combining a series' model with simple forecasts from its last two weeks.
 * Learning only takes notes, by slots of an hour or a bucket; the work is done when asked.
 */
export class Forecaster {
  readonly sizeBytes: number;
  private readonly slotMs: number;
  /** All the state, as it is saved. */
  private readonly view: DataView;
  private readonly history: Diary;
  private readonly promised: Diary;

  private constructor(
    private readonly options: SeriesOptions,
    private readonly model: Model,
    saved?: string,
  ) {
    this.slotMs = Math.max(options.bucketSpanMs, HOUR);
    const slots = DAY / this.slotMs;
    const split = HEADER_BYTES + Diary.sizeOf(slots, HISTORY_DAYS);
    this.sizeBytes = split + Diary.sizeOf(slots, PROMISE_DAYS);
    const view = new DataView(new ArrayBuffer(this.sizeBytes));
    this.view = view;
    this.history = new Diary(view, HEADER_BYTES, slots, HISTORY_DAYS);
    this.promised = new Diary(view, split, slots, PROMISE_DAYS);
    if (saved === undefined) this.beginEmpty();
    else this.restore(Buffer.from(saved, 'base64'));
  }

  /** Undefined for buckets that are too long, or over an hour and out of step with the day. */
  static create(options: SeriesOptions, model: Model, saved?: string): Forecaster | undefined {
    const slots = DAY / Math.max(options.bucketSpanMs, HOUR);
    return Number.isInteger(slots) && slots >= LEAST_SLOTS
      ? new Forecaster(options, model, saved)
      : undefined;
  }

  save(): string {
    return Buffer.from(this.view.buffer).toString('base64');
  }

  private beginEmpty(): void {
    this.view.setFloat64(0, FORMAT_VERSION, true);
    this.view.setFloat64(BASE, NaN, true);
    this.view.setFloat64(SLOT, NaN, true);
    this.history.begin();
    this.promised.begin();
  }

  private restore(saved: Buffer): void {
    if (saved.length !== this.sizeBytes || saved.readDoubleLE(0) !== FORMAT_VERSION) {
      throw new Error('The saved history for forecasts is damaged, or has an unknown format');
    }
    new Uint8Array(this.view.buffer).set(saved);
  }

  /** The diaries hold distances from the first value, which keeps large values precise. */
  private get base(): number {
    return this.view.getFloat64(BASE, true);
  }

  /** The slot under way, and the total and count of its values. */
  private get slot(): number {
    return this.view.getFloat64(SLOT, true);
  }

  private get total(): number {
    return this.view.getFloat64(TOTAL, true);
  }

  private get count(): number {
    return this.view.getFloat64(COUNT, true);
  }

  private tally(total: number, count: number): void {
    this.view.setFloat64(TOTAL, total, true);
    this.view.setFloat64(COUNT, count, true);
  }

  private slotOf(timeMs: number): number {
    return Math.floor(this.options.clock.localTime(timeMs) / this.slotMs);
  }

  private relative(value: number): number {
    return clamp(value - this.base, -LARGEST, LARGEST);
  }

  /** Follows the model's own learning of the bucket. */
  learn(timeMs: number, value: number): void {
    const slot = this.slotOf(timeMs);
    if (slot !== this.slot) this.begin(slot, timeMs, value);
    this.tally(this.total + this.relative(value), this.count + 1);
  }

  private begin(slot: number, timeMs: number, value: number): void {
    if (this.count > 0) this.history.write(this.slot, this.total / this.count);
    else this.view.setFloat64(BASE, clamp(value, -LARGEST, LARGEST), true);
    this.view.setFloat64(SLOT, slot, true);
    this.tally(0, 0);
    const { slotMs, options } = this;
    const ahead = slot + Math.ceil(LEAD / slotMs);
    const middle = (ahead + 0.5) * slotMs + timeMs - options.clock.localTime(timeMs);
    const bucket = Math.floor(middle / options.bucketSpanMs) * options.bucketSpanMs;
    this.promised.write(ahead, this.relative(this.model.forecast(bucket).typical));
  }

  /** Times are the starts of consecutive buckets. Changes nothing. */
  *forecast(times: Iterable<number>): Generator<Forecast> {
    const values = this.count > 0 ? this.recentValues() : [];
    const first = this.slot + 1 - values.length;
    const history = (slot: number) => (slot < first ? NaN : values[slot - first]!);
    const promised = (slot: number) => this.promised.read(slot);
    const outlook =
      this.count > 0 && Outlook.from(history, promised, this.slot + 1, DAY / this.slotMs);
    // The history has seen all that a shorter cycle can bring, so more would only echo a step.
    const most =
      this.model.periodMs > WEEK
        ? this.base + Math.max(...values.filter((value) => !Number.isNaN(value)))
        : Infinity;
    for (const [slot, buckets] of this.bySlot(times)) {
      yield* outlook ? this.corrected(buckets, slot, outlook, most) : buckets;
    }
  }

  private recentValues(): number[] {
    const first = this.slot - ((HISTORY_DAYS + 1) * DAY) / this.slotMs;
    const values: number[] = [];
    for (let slot = first; slot < this.slot; slot++) values.push(this.history.read(slot));
    return [...values, this.total / this.count];
  }

  /** The model's own forecasts. */
  private *bySlot(times: Iterable<number>): Generator<[slot: number, Forecast[]]> {
    let group: [number, Forecast[]] | undefined;
    for (const time of times) {
      const slot = this.slotOf(time);
      if (group?.[0] !== slot) {
        if (group) yield group;
        group = [slot, []];
      }
      group[1].push({ time, expectation: this.model.forecast(time) });
    }
    if (group) yield group;
  }

  /** Moves a slot's buckets together, so that they keep the detail that only the model knows. */
  private corrected(buckets: Forecast[], slot: number, outlook: Outlook, most: number): Forecast[] {
    const modelled = this.relative(mean(buckets.map(({ expectation }) => expectation.typical)));
    const { value, below, above, daysAhead } = outlook.at(slot, modelled);
    const onset = Math.min(1, (daysAhead * DAY + this.slotMs) / ONSET);
    // During an incident the model stays where the series was.
    const latest = this.total / this.count;
    const isAbreast = Math.abs(modelled - latest) <= Math.abs(value - latest);
    const fading = outlook.modelLeads ? Math.min(1, TESTED_DAYS / daysAhead) ** 2 : 1;
    // A monthly batch, say, of which two weeks of history know nothing.
    const isNews = buckets.every(({ expectation }) => expectation.lower > most);
    const shift = isNews ? 0 : (isAbreast ? onset : 1) * fading * (value - modelled);
    // A slot's mean hides this much of the noise of its buckets.
    const hidden = Math.sqrt(1 - this.options.bucketSpanMs / this.slotMs);
    const margin = (tried: number, own: number) =>
      own + onset * (Math.hypot(tried, Math.max(hidden, LEAST_MARGIN) * own) - own);
    return buckets.map(({ time, expectation: own }) => {
      const floor = own.lower < 0 ? -Infinity : 0;
      const typical = Math.max(floor, own.typical + shift);
      const lower = Math.max(floor, typical - margin(below, own.typical - own.lower));
      const upper = typical + margin(above, own.upper - own.typical);
      return { time, expectation: { typical, lower, upper } };
    });
  }
}
