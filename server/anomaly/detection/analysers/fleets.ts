import clamp from 'lodash/clamp';
import { splitFieldsOf } from '../../../../common/anomaly/job_config';
import type { Feature } from '../features';
import { keyOf } from '../gather/cell_table';
import { assessShift, learnShift, newShiftModel, SHIFT_MODEL_BYTES } from '../models/shift_model';
import { eachSliced } from '../sliced';
import type { Sliced } from '../types';
import { NOTABLE, canStillGrow, type DetectorSetup, type Finding, type Pass } from './analyser';
import { Roster, plainState } from './roster';

const MIN_SIZE = 3;
/** What one series can add to a shift, in its deviations. */
const MOST_SAY = 4;
/** A series this far out is for its own model to report, or to excuse. */
const FAR_OUT = 8;
/** The mean size of a normal deviation. */
const USUAL_SIZE = 0.8;
/** A series has moved with its fleet from this many deviations. */
const MOVED = 1;

/** The sums over one fleet's series in one bucket. */
class Muster {
  size = 0;
  whole = 0;
  untold = 0;
  actual = 0;
  typical = 0;
  risen = 0;
  fallen = 0;
  learned = 0;

  /** `depth` is that of the split value which its series share, if they share one. */
  constructor(
    readonly path: readonly string[] = [],
    readonly depth = -1,
  ) {}

  add(deviation: number, actual: number, typical: number, isTold: boolean, isLearned: boolean) {
    const say = Math.max(Math.min(deviation, MOST_SAY), -MOST_SAY);
    this.size++;
    this.whole += say;
    if (!isTold) this.untold += say;
    this.actual += actual;
    this.typical += typical;
    if (deviation >= MOVED) this.risen++;
    if (deviation <= -MOVED) this.fallen++;
    if (isLearned) this.learned++;
  }
}

/**
 * Finds many series moving together, each too little to be an anomaly by itself. All of a
 * detector's series are a fleet. With two splits, so are those that share either value.
 */
export class Fleets {
  readonly roster;
  private readonly splits: string[];
  private all = new Muster();
  private sharing: Array<Map<string, Muster>> = [];

  constructor(
    private readonly setup: DetectorSetup,
    private readonly feature: Feature,
  ) {
    this.roster = new Roster(plainState(SHIFT_MODEL_BYTES, newShiftModel), setup.budget);
    this.splits = splitFieldsOf(setup.detector);
  }

  begin(): void {
    this.all = new Muster();
    this.sharing = this.splits.length > 1 ? this.splits.map(() => new Map()) : [];
  }

  add(
    pass: Pass,
    path: readonly string[],
    known: number | undefined,
    actual: readonly number[],
    typical: readonly number[],
  ): void {
    // A model may doubt only one side, so leaving it out would tilt the fleet to the other.
    const isSure = known !== undefined && !Number.isNaN(known);
    const deviation = isSure ? known : USUAL_SIZE * (Math.sign(actual[0]! - typical[0]!) || 0);
    const isTold =
      !isSure || Math.abs(deviation) > FAR_OUT || pass.skipsResult(path, actual, typical);
    // On the side that it does not watch, a model has no doubts to tell.
    const isLearned = isSure && this.watches(deviation) && !pass.skipsUpdate(path, actual, typical);
    this.all.add(deviation, actual[0]!, typical[0]!, isTold, isLearned);
    for (let depth = 0; depth < this.sharing.length; depth++) {
      const [musters, value] = [this.sharing[depth]!, path[depth]!];
      let muster = musters.get(value);
      if (!muster) musters.set(value, (muster = new Muster([value], depth)));
      muster.add(deviation, actual[0]!, typical[0]!, isTold, isLearned);
    }
  }

  private watches(shift: number): boolean {
    return this.feature.side !== (shift > 0 ? 'low' : 'high');
  }

  /** Reports either the whole fleet or its parts, whichever is the more surprising. */
  *judge(pass: Pass): Sliced {
    const { all } = this;
    if (all.size < MIN_SIZE || (all.learned === 0 && all.untold === 0)) return;
    const whole = this.judgeOne(pass, all, 1);
    const parts: Finding[] = [];
    for (const musters of this.sharing) {
      yield* eachSliced(musters.values(), (muster) => {
        if (muster.size < MIN_SIZE || muster.size === all.size) return;
        const finding = this.judgeOne(pass, muster, musters.size);
        if (finding) parts.push(finding);
      });
    }
    const isWhole = whole && parts.every(({ probability }) => probability >= whole.probability);
    for (const finding of isWhole ? [whole] : parts) pass.fleetFindings.push(finding);
  }

  private judgeOne(pass: Pass, muster: Muster, comparisons: number): Finding | undefined {
    const { feature } = this;
    const { size, path, depth } = muster;
    const name = [`${depth}`, ...path];
    const model = pass.isFinal ? this.roster.visit(name, pass.age)?.state : this.roster.find(name);
    if (!model) return undefined;
    const whole = muster.whole / size;
    const untold = clamp(muster.untold / size, Math.min(whole, 0), Math.max(whole, 0));
    const shift = { size, comparisons, whole, untold };
    const { probability, isRepeat } = assessShift(model, shift);
    if (pass.isFinal && muster.learned > size / 4) learnShift(model, shift);

    const hasRisen = shift.untold > 0;
    if (probability >= NOTABLE || !this.watches(shift.untold)) return undefined;
    const share = feature.composition === 'total' ? 1 : 1 / size;
    const [actual, typical] = [[muster.actual * share], [muster.typical * share]];
    if (canStillGrow(pass, feature, actual, typical)) return undefined;
    return {
      key: keyOf(name),
      path,
      probability,
      actual,
      typical,
      description: feature.description,
      details: {
        multi_bucket_impact: -5,
        anomaly_score_explanation: {
          anomaly_type: hasRisen ? 'spike' : 'dip',
          typical_value: typical[0],
          ...(isRepeat && { quietened: true }),
        },
      },
      fleet: {
        field_names: this.splits.filter((_, index) => index !== depth),
        size,
        moved: hasRisen ? muster.risen : muster.fallen,
      },
      blame: () => [],
    };
  }
}
