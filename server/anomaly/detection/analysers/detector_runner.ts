import { isRareFunction } from '../../../../common/anomaly/functions';
import type { DetectionRule, RuleAction } from '../../../../common/anomaly/job_config';
import { compileRules, type RuleFilter, type RuleMatcher } from '../../../../common/anomaly/rules';
import type { Cell } from '../gather/cell_table';
import type { Sliced } from '../types';
import { splitFieldsFor } from './analyser';
import type { Analyser, DetectorSetup, Pass, ValueTest } from './analyser';
import { Caution } from './caution';
import { FrequentValues } from './frequent_values';
import { FrequentlyRareAnalyser } from './frequently_rare';
import { IndividualAnalyser } from './individual';
import { PopulationAnalyser } from './population';
import { RareAnalyser } from './rare';
import type { AnyRoster } from './roster';

/** What all the detectors of a job share in one bucket. */
export type Occasion = Pick<Pass, 'time' | 'age' | 'isFinal' | 'isPartial'> & {
  /** The actions of the scheduled events that overlap the bucket. */
  scheduled: Record<RuleAction, boolean>;
};

const always = () => true;
const never = () => false;

function analyserFor(setup: DetectorSetup): Analyser {
  const { function: name, over_field_name } = setup.detector;
  if (name === 'rare') return new RareAnalyser(setup);
  if (name === 'freq_rare') return new FrequentlyRareAnalyser(setup);
  return over_field_name ? new PopulationAnalyser(setup) : new IndividualAnalyser(setup);
}

/** One detector: its analyser, under its rules and its `exclude_frequent`. */
export class DetectorRunner {
  readonly analyser: Analyser;
  readonly rosters: AnyRoster[];
  private readonly frequent: FrequentValues;
  private readonly caution: Caution;
  private matchers: Partial<Record<RuleAction, RuleMatcher>> = {};

  constructor(
    readonly setup: DetectorSetup,
    private readonly plots: Pass['plots'],
  ) {
    this.analyser = analyserFor(setup);
    this.frequent = new FrequentValues(setup.detector, setup.budget);
    this.caution = new Caution(setup.budget);
    this.rosters = [...this.analyser.rosters, this.frequent.roster, this.caution.roster];
    // Saved models name a roster by its place, so a new one comes last.
    if (this.analyser.fleets) this.rosters.push(this.analyser.fleets.roster);
  }

  get usedBytes(): number {
    return this.analyser.usedBytes + this.frequent.roster.maxBytes;
  }

  setRules(rules: readonly DetectionRule[], filters: readonly RuleFilter[]): void {
    this.matchers = {};
    for (const action of new Set(rules.flatMap(({ actions }) => actions))) {
      this.matchers[action] = compileRules(rules, filters, action);
    }
  }

  private testFor(action: RuleAction, { time, age, scheduled }: Occasion): ValueTest {
    if (scheduled[action]) return always;
    const { detector } = this.setup;
    const matches = this.matchers[action];
    // Frequent members must not shape a population's model. Rarity needs to know of them.
    const shapesOthers = detector.over_field_name && !isRareFunction(detector.function);
    const excludes = this.frequent.isActive && (action === 'skip_result' || shapesOthers);
    if (!matches && !excludes) return never;
    return (path, actual, typical) => {
      if (excludes && this.frequent.includes(path, age)) return true;
      return (
        matches?.({ timestamp: time, actual, typical, ...splitFieldsFor(detector, path) }) ?? false
      );
    };
  }

  *run(occasion: Occasion, cells: ReadonlyMap<string, Cell>): Sliced<Pass> {
    const { time, age, isFinal, isPartial } = occasion;
    const pass: Pass = {
      time,
      age,
      isFinal,
      isPartial,
      cells,
      skipsResult: this.testFor('skip_result', occasion),
      skipsUpdate: this.testFor('skip_model_update', occasion),
      plots: isFinal ? this.plots : never,
      findings: [],
      fleetFindings: [],
      changes: [],
      conditions: new Map(),
      comparisons: 0,
      bounds: [],
    };
    yield* this.analyser.analyse(pass);
    // The other analysers already judge by what all their members and values have done before.
    if (this.analyser instanceof IndividualAnalyser) pass.comparisons = this.caution.weigh(pass);
    if (isFinal && this.frequent.isActive) yield* this.frequent.learn(cells, age);
    return pass;
  }

  private get idleLimit(): number {
    const { budget, pruneWindowBuckets } = this.setup;
    return budget.isTight ? Math.ceil(pruneWindowBuckets / 4) : pruneWindowBuckets;
  }

  isDueForPruning(age: number): boolean {
    return age % Math.ceil(this.idleLimit / 16) === 0;
  }

  *prune(age: number): Sliced {
    const seenBefore = age - this.idleLimit;
    for (const roster of this.rosters) yield* roster.prune(seenBefore);
  }
}
