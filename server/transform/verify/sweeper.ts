import chunk from 'lodash/chunk';
import type { TransformConfig } from '../../../common/transform/config';
import type { Cluster } from '../../cluster/cluster';
import { scrollHits } from '../../cluster/search';
import type { Deadline } from '../../jobs/job_kind';
import { Pacer } from '../../pacer';
import { fetchRows } from '../destination/destination_index';
import type { Key } from '../rows/groups';
import { termsLimit } from '../rows/page_limit';
import type { Plan } from '../rows/plan';
import { keyText } from '../rows/row_source';
import type { RowSource } from '../rows/row_source';
import { writeRows } from '../rows/write_rows';
import { Expectations } from './expectations';
import { Report } from './report';
import { countRows, requireSourceIndices } from './setting';

/** The destination is read in slices by a hash of the id, so that a sweep can resume. */
export interface SweepPosition {
  slice: number;
  slices: number;
}

const ROWS_PER_SLICE = 20_000;
/** Where each slice costs a pass over the whole source. */
const ROWS_PER_COSTLY_SLICE = 200_000;
const MAX_SLICES = 1024;

interface Sweep {
  cluster: Cluster;
  config: TransformConfig;
  expectations: Expectations;
  report: Report;
  mends: boolean;
  /** Whether a pipeline gives rows other ids, which then say nothing of their keys. */
  renames?: boolean;
  /** Whether a document that bears no transform's id counts as this one's. */
  ownsIndex?: boolean;
}

/** Finds the rows of the destination whose entities the source no longer has. */
export class Sweeper {
  constructor(private readonly sweep: Sweep) {}

  /** Undefined if the destination holds just the `accounted` rows. */
  async begin(accounted: number | undefined): Promise<SweepPosition | undefined> {
    const { cluster, config, renames, mends } = this.sweep;
    const rows = await countRows(cluster, config.dest.index);
    if (rows === accounted || rows === 0) return undefined;
    if (mends) await requireSourceIndices(cluster, config);
    const slices = Math.ceil(rows / (renames ? ROWS_PER_COSTLY_SLICE : ROWS_PER_SLICE));
    return { slice: 0, slices: Math.min(slices, MAX_SLICES) };
  }

  /** Undefined once the last slice is done. */
  async advance({ slice, slices }: SweepPosition, deadline: Deadline) {
    do {
      await this.sweepSlice(await this.idsIn(slice, slices));
    } while (++slice < slices && !deadline.hasPassed());
    return slice < slices ? { slice, slices } : undefined;
  }

  private async idsIn(id: number, max: number): Promise<string[]> {
    const { cluster, config } = this.sweep;
    const slice = max > 1 ? { field: '_id', id, max } : undefined;
    const ids: string[] = [];
    const body = { size: 5000, _source: false, sort: ['_doc'], slice };
    for await (const hits of scrollHits(cluster, config.dest.index, body)) {
      ids.push(...hits.map((hit) => hit._id as string));
    }
    return ids;
  }

  private async sweepSlice(stored: string[]): Promise<void> {
    const { cluster, expectations, report, renames, ownsIndex } = this.sweep;
    const { ids } = expectations;
    const keyed = new Map<string, Key>();
    const unkeyed = new Set<string>();
    const pacer = new Pacer(cluster.signal);
    for (const id of stored) {
      const key = renames ? undefined : ids.keyIn(id);
      if (key && expectations.source.couldHold(key)) keyed.set(id, key);
      else unkeyed.add(id);
      if (pacer.isDue()) await pacer.pause();
    }
    if (renames || [...unkeyed].some((id) => ids.ownerOf(id) === 'this'))
      await this.eliminate(unkeyed);
    const owners = ownsIndex ? ['this', 'unknown'] : ['this'];
    const ours = [...unkeyed].filter((id) => owners.includes(ids.ownerOf(id)));
    report.tally.foreign += unkeyed.size - ours.length;
    await this.condemn([...(await this.withoutEntity(keyed)), ...ours], keyed);
  }

  /** The ids whose keys give no row, and are not about to. */
  private async withoutEntity(keyed: Map<string, Key>): Promise<string[]> {
    const { expectations, report } = this.sweep;
    const alive = await expectations.source.keysGivingRows([...keyed.values()]);
    const gone = [...keyed].filter(([, key]) => !alive.has(keyText(key)));
    const pending = await expectations.pendingAmong(gone.map(([, key]) => key));
    report.tally.pending += pending.size;
    return gone.filter(([, key]) => !pending.has(keyText(key))).map(([id]) => id);
  }

  /** Computes every row, to strike its id off the list. */
  private async eliminate(suspects: Set<string>): Promise<void> {
    const { expectations, report } = this.sweep;
    const strikeOff = async (source: RowSource) => {
      for await (const rows of source.pages()) {
        for (const { id } of await expectations.of(rows)) suspects.delete(id);
      }
    };
    await strikeOff(expectations.source);
    const before = suspects.size;
    const waiting = expectations.waiting();
    if (waiting && before > 0) await strikeOff(waiting);
    report.tally.pending += before - suspects.size;
  }

  private async condemn(orphans: string[], keyed: Map<string, Key>): Promise<void> {
    const { cluster, config, expectations, report, mends } = this.sweep;
    for (const some of chunk(orphans, 1000)) {
      // A search may still show a row that has been deleted.
      const rows = await fetchRows(cluster, config.dest.index, some);
      for (const [id, document] of rows) {
        const key = keyed.get(id);
        const described = key ? expectations.describeKey(key) : expectations.keyIn(document);
        report.add({ kind: 'orphaned', id, key: described });
      }
      if (mends) await writeRows(cluster, config.dest, expectations.ids, [], [...rows.keys()]);
    }
  }
}

interface Run {
  cluster: Cluster;
  id: string;
  config: TransformConfig;
  plan: Plan;
  pageSize: number;
}

/** Deletes the rows that an earlier run of a batch transform wrote and the latest did not. */
export async function sweepAfterRun(
  { cluster, id, config, plan, pageSize }: Run,
  run: { sweep?: SweepPosition; docs_indexed: number; pipelines: string[] },
  deadline: Deadline,
) {
  const size = Math.min(pageSize, await termsLimit(cluster, config.source.index));
  const expectations = new Expectations(
    cluster,
    { id, config },
    { plan, pageSize: size, pipelines: [] },
  );
  const report = new Report();
  const sweeper = new Sweeper({ cluster, config, expectations, report, mends: true });
  const from =
    run.sweep ?? (await sweeper.begin(run.pipelines.length > 0 ? undefined : run.docs_indexed));
  const position = from && (await sweeper.advance(from, deadline));
  return { position, deleted: report.tally.orphaned };
}
