import { FUNCTIONS } from '../../../../common/anomaly/functions';
import { splitFieldsOf } from '../../../../common/anomaly/job_config';
import { featuresOf, type Feature } from '../features';
import type { Cell } from '../gather/cell_table';
import { Tally } from '../gather/tally';
import { blamer } from '../influence';
import { HEAVY_SLICE, byKey, eachLightly, eachSliced, sortSliced } from '../sliced';
import type { Sliced } from '../types';
import {
  NOTABLE,
  isReportable,
  type Analyser,
  type DetectorSetup,
  type Finding,
  type Pass,
} from './analyser';
import { Arrivals } from './arrivals';
import { Fleets } from './fleets';
import { Roster, type AnyRoster, type Entry } from './roster';
import { bytesOf, seriesType, type Track } from './series_state';

type Series = Entry<Track[]>;

/** In updates of a model. A cell with many distinct values takes longer to measure and to learn. */
function workOf({ tally, parts }: Cell): number {
  let values = tally.texts?.size ?? tally.histogram?.size ?? 0;
  for (const part of parts) values += part.size;
  return 1 + values / 50;
}

/** Compares each series with its own past. */
export class IndividualAnalyser implements Analyser {
  readonly rosters: AnyRoster[];
  readonly fleets: Fleets | undefined;
  private readonly series: Roster<Track[]>;
  private readonly features: Feature[];
  /** Stands in for a series without rows, if that counts as zero. */
  private readonly emptyCell: Pick<Cell, 'tally' | 'parts'> | undefined;
  private readonly arrivals: Arrivals | undefined;
  private stateBytes = 0;

  constructor(private readonly setup: DetectorSetup) {
    const { detector, span, clock, looseInfluencers } = setup;
    this.features = featuresOf(detector.function, span, clock);
    const recount = ({ state }: Series, change: number) =>
      void (this.stateBytes += change * bytesOf(state));
    this.series = new Roster({ ...seriesType(setup), recount }, setup.budget);
    if (FUNCTIONS[detector.function].emptyIsZero) {
      this.emptyCell = { tally: new Tally(), parts: looseInfluencers.map(() => new Map()) };
      if (detector.by_field_name) this.arrivals = new Arrivals(setup, this.features[0]!);
    }
    if (splitFieldsOf(detector).length > 0) this.fleets = new Fleets(setup, this.features[0]!);
    this.rosters = [this.series, ...(this.arrivals?.rosters ?? [])];
  }

  get usedBytes(): number {
    return this.series.overheadBytes + this.stateBytes + (this.fleets?.roster.maxBytes ?? 0);
  }

  paths() {
    return this.series.entries.values();
  }

  *analyse(pass: Pass): Sliced {
    let [work, matched, bytes] = [0, 0, 0];
    this.fleets?.begin();
    const analyseSeries = (series: Series) => {
      const cell = pass.cells.get(series.key);
      if (cell) matched++;
      work += cell ? workOf(cell) : 1;
      // A detector without splits is never idle: silence is what it watches for.
      if (pass.isFinal && (cell || series.path.length === 0)) series.lastSeen = pass.age;
      if (pass.isFinal && cell) this.arrivals?.see(cell, pass.age);
      this.analyseSeries(pass, series, cell ?? this.emptyCell);
      bytes += bytesOf(series.state);
    };
    for (const series of this.series.entries.values()) {
      analyseSeries(series);
      if (work < HEAVY_SLICE) continue;
      work = 0;
      yield;
    }
    const admitted =
      matched < pass.cells.size ? yield* this.admitNewcomers(pass, analyseSeries) : [];
    if (this.fleets) yield* this.fleets.judge(pass);
    if (!pass.isFinal) return;
    this.arrivals?.learn(admitted, pass.age);
    this.stateBytes = bytes;
  }

  /** In the order of their keys, so that the order of rows does not decide who gets memory. */
  private *admitNewcomers(pass: Pass, analyseSeries: (series: Series) => void): Sliced<Cell[]> {
    const newcomers: Cell[] = [];
    yield* eachLightly(pass.cells.values(), (cell) => {
      if (!this.series.entries.has(cell.key)) newcomers.push(cell);
    });
    const admitted: Cell[] = [];
    yield* eachSliced(yield* sortSliced(newcomers, byKey), (cell) => {
      if (pass.isFinal) {
        const series = this.series.visit(cell.path, pass.age, cell.key);
        if (!series) return;
        analyseSeries(series);
        admitted.push(cell);
      } else if (this.setup.budget.isFull) return;
      else pass.comparisons++;
      this.arrivals?.assess(pass, cell);
    });
    return admitted;
  }

  private analyseSeries(pass: Pass, series: Series, cell: typeof this.emptyCell): void {
    let worst: Finding | undefined;
    for (let index = 0; index < this.features.length; index++) {
      const finding = this.analyseTrack(pass, series, index, cell);
      if (finding && finding.probability < (worst?.probability ?? 1)) worst = finding;
    }
    if (worst) pass.findings.push(worst);
  }

  private analyseTrack(pass: Pass, series: Series, index: number, cell: typeof this.emptyCell) {
    const { time } = pass;
    const { key, path } = series;
    const feature = this.features[index]!;
    const track = series.state[index]!;
    const { model, habits } = track;
    const actual = cell && feature.measure(cell.tally, time);
    const hasValue = actual !== undefined && Number.isFinite(actual[0]);
    if (pass.plots(path)) this.plot(pass, series, index, hasValue ? actual[0] : undefined);
    if (!cell || !hasValue) return undefined;

    pass.comparisons++;
    const verdict = model.assess(time, actual);
    const { probability } = verdict;
    const typical = track.hasLearned ? verdict.typical : actual;
    const { condition = 'normal', isAmiss = false } = verdict;
    if (condition !== 'normal' && !pass.conditions.get(key)?.isAmiss) {
      const isSkipped = pass.skipsResult(path, actual, typical);
      if (!isSkipped) pass.conditions.set(key, { condition, isAmiss });
    }
    if (index === 0) this.fleets?.add(pass, path, verdict.deviation, actual, typical);
    let finding: Finding | undefined;
    if (probability < NOTABLE && isReportable(pass, path, feature, actual, typical)) {
      finding = {
        key,
        path,
        probability,
        actual,
        typical,
        description: feature.description,
        details: model.explain?.(time, actual),
        blame: blamer({ feature, time, tally: cell.tally, actual }, cell.parts, typical, habits),
      };
    }
    if (pass.isFinal && !pass.skipsUpdate(path, actual, typical)) {
      const change = model.learn(time, actual);
      if (change) pass.changes.push({ key, path, change });
      track.hasLearned = true;
      // What a culprit does during an anomaly must not become its habit.
      for (let i = 0; i < habits.length && probability >= NOTABLE; i++) {
        habits[i]!.learn({ feature, time, tally: cell.tally, actual }, cell.parts[i]!);
      }
    }
    return finding;
  }

  private plot(pass: Pass, { path, state }: Series, index: number, actual?: number): void {
    const { model, hasLearned } = state[index]!;
    if (!model.expect || (!hasLearned && actual === undefined)) return;
    const expectation = hasLearned
      ? model.expect(pass.time)!
      : { lower: actual!, typical: actual!, upper: actual! };
    pass.bounds.push({
      time: pass.time,
      path,
      label: this.features[index]!.label,
      expectation,
      actual,
    });
  }

  *forecast(times: Iterable<number>) {
    for (const { path, state } of this.series.entries.values()) {
      for (const [index, { model, hasLearned }] of state.entries()) {
        if (!hasLearned || !model.forecast) continue;
        const { label } = this.features[index]!;
        for (const bounds of model.forecast(times)) yield { path, label, ...bounds };
      }
    }
  }
}
