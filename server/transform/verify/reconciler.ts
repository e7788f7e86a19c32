import type { Cluster } from '../../cluster/cluster';
import { fetchRows, wasCreatedBy } from '../destination/destination_index';
import type { FenceMemory } from '../rows/fences';
import type { Key } from '../rows/groups';
import type { Row } from '../rows/plan';
import { walkPages } from '../rows/walk_pages';
import type { Pace } from '../rows/walk_pages';
import { writeRows } from '../rows/write_rows';
import { Expectations } from './expectations';
import type { Fault, Subject } from './expectations';
import { emptyTally, Report } from './report';
import type { Findings, Tally } from './report';
import { prepareCheck } from './setting';
import { Sweeper } from './sweeper';
import type { SweepPosition } from './sweeper';

/** How far a check has come: first through the source's rows, then through the destination's. */
export interface RepairPosition {
  after?: Key;
  sweep?: SweepPosition;
  /** Stored rows that the first part has dealt with. */
  accounted: number;
  renames?: boolean;
  tally: Tally;
  /** For a repair that a request began: when it last advanced, and what it was told. */
  asked?: { at: number; ignore_fields?: string[] };
}

export const startingPosition = (): RepairPosition => ({ accounted: 0, tally: emptyTally() });

export interface CheckOptions {
  mends: boolean;
  memory?: FenceMemory;
  /** How many differences of each kind to list. */
  size?: number;
  /** Those that earlier steps have listed. Added to in place. */
  examples?: Findings['differences'];
  ignoreFields?: string[];
  pageSize?(wanted: number): number;
}

/** Compares a built-in transform's destination with its source, and mends it if asked to. */
export class Reconciler {
  private constructor(
    private readonly cluster: Cluster,
    private readonly subject: Subject,
    private readonly position: RepairPosition,
    private readonly expectations: Expectations,
    private readonly report: Report,
    private readonly mode: { mends: boolean; destinationExists: boolean },
  ) {}

  /** `position` is advanced in place. */
  static async create(
    cluster: Cluster,
    subject: Subject,
    position: RepairPosition,
    options: CheckOptions,
  ) {
    const { mends, size, examples, ignoreFields, memory, pageSize = (wanted) => wanted } = options;
    const { destinationExists, ...check } = await prepareCheck(cluster, subject.config);
    const setting = { ...check, pageSize: pageSize(check.pageSize), ignoreFields, memory };
    const expectations = new Expectations(cluster, subject, setting);
    const report = new Report(position.tally, size, examples);
    return new Reconciler(cluster, subject, position, expectations, report, {
      mends,
      destinationExists,
    });
  }

  /** Works until the deadline. True once everything has been compared. */
  async advance(pace: Pace): Promise<boolean> {
    const { position } = this;
    if (!position.sweep) {
      const read = (after?: Key) => this.expectations.source.pageAfter(after);
      if (!(await walkPages(position, pace, read, ({ rows }) => this.compare(rows)))) return false;
    }
    if (!this.mode.destinationExists) return true;
    const sweeper = await this.sweeper();
    const from = position.sweep ?? (await sweeper.begin(position.accounted));
    position.sweep = from && (await sweeper.advance(from, pace.deadline));
    return position.sweep === undefined;
  }

  findings(): Findings {
    return { ...this.report.summary(), ...this.expectations.notes() };
  }

  private async sweeper(): Promise<Sweeper> {
    const { cluster, expectations, report } = this;
    const { id, config } = this.subject;
    const ownsIndex = await wasCreatedBy(cluster, config.dest.index, id);
    const { renames } = this.position;
    return new Sweeper({
      cluster,
      config,
      expectations,
      report,
      renames,
      ownsIndex,
      mends: this.mode.mends,
    });
  }

  private async compare(rows: Row[]): Promise<void> {
    const { cluster, expectations, position } = this;
    const all = await expectations.of(rows);
    const ids = this.mode.destinationExists ? all.map(({ id }) => id) : [];
    const stored = await fetchRows(cluster, this.subject.config.dest.index, ids);
    const pairs = all.map((expected) => ({
      expected,
      id: expected.id,
      actual: stored.get(expected.id),
    }));
    const faults = await expectations.judge(pairs, this.report);
    position.renames ||= all.some(({ id, row }) => id !== expectations.ids.of(row.key));
    if (this.mode.mends) await this.mend(faults);
    position.accounted += stored.size;
  }

  private async mend(faults: Fault[]): Promise<void> {
    const rows = faults.filter(({ kind }) => kind !== 'orphaned').map(({ row }) => row);
    const dropped = faults.flatMap(({ kind, id }) => (kind === 'orphaned' && id ? [id] : []));
    await writeRows(this.cluster, this.subject.config.dest, this.expectations.ids, rows, dropped);
    this.position.accounted +=
      faults.filter(({ kind }) => kind === 'missing').length - dropped.length;
  }
}
