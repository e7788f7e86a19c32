import findLast from 'lodash/findLast';
import { stringifyJson } from '../../../common/json';
import type { JsonObject } from '../../../common/json';
import { intervalOf, timeFieldOf } from '../../../common/rollup/job_config';
import type { RollupShape } from '../../../common/rollup/job_config';
import { METRIC } from '../../../common/rollup/metrics';
import { JOB_ID_FIELD, rowField } from '../../../common/rollup/row_fields';
import { documentId } from '../../cluster/bulk';
import { rowProperties } from '../storage/mappings';
import { sourceGroupField } from '../storage/queries';
import { bucketOptions } from './boundaries';
import { readMetrics } from './metric_readers';
import type { MetricReaders } from './metric_readers';
import { readValueSet, valueSetSource } from './value_sets';

/** The layout of Elasticsearch's own rows, which its `_rollup_search` insists on. */
const ROW_FORMAT = 2;
const MAX_PLAIN_KEY_LENGTH = 40;

export interface CompositeBucket extends JsonObject {
  key: JsonObject & { t: number };
  doc_count: number;
}

export interface Group {
  /** Its name in a composite key. */
  name: string;
  field: string;
  /** Where the job's source has it. */
  sourceField: string;
  kind: 'terms' | 'histogram';
  isSet: boolean;
  valueField: string;
  countField: string;
}

/** A date field reads a short number as a year, so times close to 1970 go as text. */
const toStoredTime = (time: number) =>
  Math.abs(time) < 1e10 ? new Date(time).toISOString() : time;

/** How a job's rows are asked of the cluster, and made from its answer. */
export class RowLayout {
  readonly groups: Group[];
  readonly timestampField: string;
  readonly countField: string;
  readonly metrics: MetricReaders;
  /** A row's constants, and a place for every other field: copying it keeps rows one shape. */
  private readonly template: JsonObject;

  constructor(
    private readonly job: RollupShape & { id: string },
    setFields: string[] = [],
  ) {
    const time = timeFieldOf(job);
    const { histogram, date_histogram: dates } = job.groups;
    this.timestampField = rowField.timestamp(time);
    this.countField = rowField.count(time);
    // Sorted, so that the order in which a job lists its fields changes no id.
    this.groups = (['histogram', 'terms'] as const)
      .flatMap((kind) =>
        [...(job.groups[kind]?.fields ?? [])].sort().map((field) => ({ kind, field })),
      )
      .map(({ kind, field }, i) => ({
        name: `g${i}`,
        field,
        sourceField: sourceGroupField(job, field, kind),
        kind,
        isSet: setFields.includes(field),
        valueField: rowField.group(field, kind),
        countField: `${field}.${kind}._count`,
      }));
    this.metrics = readMetrics(job);
    const constants: Array<[string, unknown]> = [
      [`${time}.date_histogram.interval`, intervalOf(job).text],
      [`${time}.date_histogram.time_zone`, dates.time_zone],
      ...(histogram?.fields ?? []).map((field): [string, unknown] => [
        `${field}.histogram.interval`,
        histogram?.interval,
      ]),
      [JOB_ID_FIELD, job.id],
      ['_rollup.version', ROW_FORMAT],
    ];
    const places = [...rowProperties(job, new Map()).keys(), '_doc_count'].map((name) => [
      name,
      undefined,
    ]);
    this.template = Object.fromEntries([...places, ...constants]) as JsonObject;
  }

  /** Roughly how much JSON a bucket takes, in units of one key or one field's metrics. */
  get weight(): number {
    return 1 + this.groups.length + this.metrics.weight;
  }

  aggregation(size: number, after?: JsonObject) {
    const sources = [
      { t: { date_histogram: bucketOptions(this.job) } },
      ...this.groups.map((group) => ({ [group.name]: this.sourceOf(group) })),
    ];
    return { composite: { size, after, sources }, aggs: this.metrics.aggs };
  }

  toRow(bucket: CompositeBucket): JsonObject {
    const { key } = bucket;
    const count = this.metrics.count(bucket);
    const row = { ...this.template };
    row[this.timestampField] = toStoredTime(key.t);
    row[this.countField] = count;
    for (const group of this.groups) {
      row[group.valueField] = valueIn(key, group);
      row[group.countField] = count;
    }
    for (const { name, metric, summary, hasValues, read } of this.metrics.columns) {
      if (hasValues(bucket)) row[name] = read(bucket);
      else if (METRIC[metric].adds) row[name] = summary.empty;
    }
    row._doc_count = count;
    return row;
  }

  /** The time of the last of these buckets with a value in a group or metric field. */
  lastWithValue(field: string, buckets: CompositeBucket[]): number | undefined {
    const group = this.groups.find((one) => one.field === field);
    const column = this.metrics.columns.find((one) => one.field === field);
    const has = (bucket: CompositeBucket) =>
      group ? bucket.key[group.name] !== null : column?.hasValues(bucket);
    return findLast(buckets, (bucket) => Boolean(has(bucket)))?.key.t;
  }

  timeOf(row: JsonObject): number {
    const stored = row[this.timestampField];
    return typeof stored === 'number' ? stored : Date.parse(String(stored));
  }

  /** Distinct for distinct keys. Leading with the time keeps the cluster's id look-ups local. */
  idOf(row: JsonObject): string {
    const values = this.groups.map(({ valueField }) => row[valueField] ?? null);
    const plain = stringifyJson(values);
    const key = plain.length <= MAX_PLAIN_KEY_LENGTH ? plain : `#${documentId(...values)}`;
    return `${this.job.id}$${this.timeOf(row).toString(36)}${key}`;
  }

  /** A key under the names that Elasticsearch's `current_position` uses. */
  toPosition(key: CompositeBucket['key']): JsonObject {
    return Object.fromEntries([
      [`${timeFieldOf(this.job)}.date_histogram`, key.t],
      ...this.groups.map((group) => [`${group.field}.${group.kind}`, valueIn(key, group)]),
    ]) as JsonObject;
  }

  private sourceOf({ sourceField: field, kind, isSet }: Group): object {
    const interval = kind === 'histogram' ? this.job.groups.histogram?.interval : undefined;
    if (isSet) return valueSetSource(field, interval);
    return { [kind]: { field, interval, missing_bucket: true } };
  }
}

function valueIn(key: JsonObject, { name, isSet }: Group): unknown {
  const value = key[name];
  return isSet && typeof value === 'string' ? readValueSet(value) : value;
}
