import { DateTime } from 'luxon';
import { badRequest } from '../../../common/errors';
import { valueAt } from '../../../common/json';
import type { JsonObject } from '../../../common/json';
import type { TransformConfig } from '../../../common/transform/config';
import type { RowDifference } from '../../../common/transform/responses';
import type { Cluster } from '../../cluster/cluster';
import { timeRange } from '../../cluster/search';
import { upTo } from '../rows/key_filters';
import { throughPipelines } from '../destination/pipelines';
import type { Ingested } from '../destination/pipelines';
import { retentionCutoff } from '../destination/retention';
import { unmarked } from '../rows/doubles';
import type { FenceMemory } from '../rows/fences';
import type { Key } from '../rows/groups';
import type { Plan, Row } from '../rows/plan';
import { RowIds } from '../rows/row_ids';
import { keyText, RowSource } from '../rows/row_source';
import { Comparison } from './comparison';
import type { Report } from './report';

/** A transform as of its last checkpoint. */
export interface Subject {
  id: string;
  config: TransformConfig;
  bound?: number;
  from?: number;
  isNative?: boolean;
}

/** A row as it should be stored. */
export interface Expected {
  row: Row;
  id: string;
  /** Undefined if a pipeline drops the row. More than one if several are equally right. */
  documents?: JsonObject[];
}

/** An expected row beside the document that stands for it in the destination, if one does. */
export interface Pair {
  expected: Expected;
  id?: string;
  actual?: JsonObject;
}

export interface Fault extends Pick<RowDifference, 'kind' | 'fields' | 'id'> {
  row: Row;
}

interface Setting {
  plan: Plan;
  pageSize: number;
  pipelines: string[];
  ignoreFields?: string[];
  memory?: FenceMemory;
}

function timeIn(value: unknown): number {
  if (typeof value === 'string') return DateTime.fromISO(value, { zone: 'utc' }).toMillis();
  return typeof value === 'number' ? value : NaN;
}

/** What the destination should hold, and which departures from that are nobody's fault. */
export class Expectations {
  readonly ids: RowIds;
  readonly comparison: Comparison;
  /** The rows as of the last checkpoint. */
  readonly source: RowSource;
  private readonly syncField?: string;
  private knowsVolatileFields = false;

  constructor(
    private readonly cluster: Cluster,
    private readonly subject: Subject,
    private readonly setting: Setting,
  ) {
    const { id, config, bound, isNative } = subject;
    const field = (this.syncField = config.sync?.time.field);
    const covered = isNative ? (name: string, to: number) => timeRange(name, undefined, to) : upTo;
    const scope = field === undefined || bound === undefined ? [] : [covered(field, bound)];
    this.ids = new RowIds(id);
    this.comparison = new Comparison(config, setting.ignoreFields);
    this.source = new RowSource(cluster, setting.plan, setting.pageSize, {
      scope,
      memory: setting.memory,
    });
  }

  /** The rows, in part, of entities that a later checkpoint has recomputed or is about to. */
  waiting(): RowSource | undefined {
    const { syncField, subject, setting } = this;
    if (syncField === undefined || subject.bound === undefined) return undefined;
    const scope = [timeRange(syncField, subject.bound, Date.now() + 1)];
    return new RowSource(this.cluster, setting.plan, setting.pageSize, { scope });
  }

  async of(rows: Row[]): Promise<Expected[]> {
    const _index = this.subject.config.dest.index;
    const variants = rows.map((row) => {
      const _id = this.ids.of(row.key);
      return [row.document, ...(row.ties ?? [])].map((_source) => ({ _index, _id, _source }));
    });
    const stored = await this.ingest(variants.flat());
    const strayed = stored.find((document) => document && document._index !== _index);
    if (strayed) {
      throw badRequest(
        `Rows cannot be checked: a pipeline sends them to [${strayed._index}], not to [${_index}]`,
      );
    }
    let position = 0;
    return rows.map((row, i) => {
      const own = stored.slice(position, (position += variants[i]?.length ?? 0));
      const documents = own[0] ? own.flatMap((one) => (one ? [one._source] : [])) : undefined;
      return { row, id: own[0]?._id ?? this.ids.of(row.key), documents };
    });
  }

  /** Reports the rows that depart from what is expected, and returns those that are at fault. */
  async judge(pairs: Pair[], report: Report): Promise<Fault[]> {
    const departures = pairs.flatMap((pair) => this.departureOf(pair) ?? []);
    const waiting = await this.pendingAmong(departures.map(({ row }) => row.key));
    const faults = await this.withinFrom(
      departures.filter(({ row }) => !waiting.has(keyText(row.key))),
    );
    for (const { row, ...fault } of faults)
      report.add({ ...fault, key: this.describeKey(row.key) });
    report.tally.rows_checked += pairs.length;
    report.tally.pending += waiting.size;
    return faults;
  }

  /** Which of these entities, as `keyText`, the next checkpoint will recompute. */
  async pendingAmong(keys: Key[]): Promise<Set<string>> {
    return (await this.waiting()?.keysWith([], keys)) ?? new Set();
  }

  describeKey(key: Key): JsonObject {
    const named = this.setting.plan.groups.map(({ name, type, toValue }, i) => {
      const part = key[i] ?? null;
      return [name, type === 'geotile_grid' ? part : toValue(part)];
    });
    return unmarked(Object.fromEntries(named));
  }

  /** The groups or unique key as a stored document has them. */
  keyIn(document: JsonObject): JsonObject {
    const named = this.setting.plan.groups.map(({ name }) => {
      // A unique key may be a multi-field, such as `host.keyword`, which documents do not hold.
      const parent = valueAt(document, name.replace(/\.[^.]*$/, ''));
      return [name, valueAt(document, name) ?? (typeof parent === 'string' ? parent : null)];
    });
    return Object.fromEntries(named);
  }

  notes() {
    return {
      approximate_fields: this.comparison.approximateFields,
      ignored_fields: [...this.comparison.ignored],
      time_upper_bound_millis: this.subject.bound,
    };
  }

  private async ingest(documents: Ingested[]) {
    const { pipelines } = this.setting;
    const pass = async () => unmarked(await throughPipelines(this.cluster, pipelines, documents));
    const first = await pass();
    if (this.knowsVolatileFields || pipelines.length === 0 || !first.some(Boolean)) return first;
    // Fields such as the time of ingest differ when the same row passes twice.
    this.knowsVolatileFields = true;
    const exactly = new Comparison({});
    (await pass()).forEach((again, i) => {
      const differing = exactly.differences(first[i]?._source ?? {}, again?._source ?? {}, 0);
      for (const { field } of differing) this.comparison.ignored.add(field);
    });
    return first;
  }

  private departureOf({ expected: { row, documents }, id, actual }: Pair): Fault | undefined {
    if (!documents) return actual && { kind: 'orphaned', row, id };
    if (!actual) return this.hasExpired(row, documents[0]) ? undefined : { kind: 'missing', row };
    const verdicts = documents.map((one) =>
      this.comparison.differences(one, actual, row.documents),
    );
    if (verdicts.some((fields) => fields.length === 0)) return undefined;
    return { kind: 'stale', row, id, fields: verdicts[0] };
  }

  /** An entity that last changed before the transform's `from` is not missing. */
  private async withinFrom(faults: Fault[]): Promise<Fault[]> {
    const { syncField, subject } = this;
    if (syncField === undefined || subject.from === undefined) return faults;
    const keys = faults.filter(({ kind }) => kind === 'missing').map(({ row }) => row.key);
    const wanted = await this.source.keysWith([timeRange(syncField, subject.from)], keys);
    return faults.filter(({ kind, row }) => kind !== 'missing' || wanted.has(keyText(row.key)));
  }

  private hasExpired(row: Row, document: JsonObject | undefined): boolean {
    const { config } = this.subject;
    const field = config.retention_policy?.time.field;
    if (field === undefined) return false;
    // A row that ages by when it was written may have expired at any time.
    if (this.comparison.isIgnored(field)) return true;
    const times = [row.retentionTime ?? valueAt(document, field)].flat().map(timeIn);
    return times.some((time) => time < (retentionCutoff(config) ?? -Infinity));
  }
}
