/** Reads a little of a source, at a cost that does not grow with its size. */
import chunk from 'lodash/chunk';
import sortBy from 'lodash/sortBy';
import uniqBy from 'lodash/uniqBy';
import { hasStatus } from '../../../common/errors';
import { hasType, KEYWORD_TYPES, NUMERIC_TYPES } from '../../../common/sources';
import type { SourceField } from '../../../common/sources';
import { timeRange, totalHits } from '../../cluster/search';
import { byTime } from '../times';
import type { SearchDocuments } from '../times';

const RUNS = 16;
const RUN_LENGTH = 125;
/** The cluster counts values in about this many documents. */
const COUNTED = 40_000;
/** It looks for a wide source's fields in about this many. */
const LOOKED_AT = 10_000;
/** Spreads the runs over the hours of the day, whatever the length of the history. */
const GOLDEN_RATIO = 0.618034;
const EVERYTHING = { match_all: {} };

export type Value = string | number | boolean;

export interface Row {
  time: number;
  /** Rows of one run follow each other in the source. */
  run: number;
  values: Map<string, Value[]>;
}

/** The documents to profile. Without a time, they are taken as they come. */
export interface Documents {
  search: SearchDocuments;
  count: number;
  time?: { field: string; from: number; to: number };
}

export interface FieldCounts {
  coverage: number;
  distinct?: number;
  min?: number;
  max?: number;
}

const isColumn = (field: SourceField) =>
  field.aggregatable && hasType(field, [...KEYWORD_TYPES, ...NUMERIC_TYPES, 'boolean', 'ip']);

type Counted = Record<string, { value?: number | null; buckets?: Array<{ doc_count: number }> }>;

/** Also gives the share of the documents that have each field. */
async function aggregate({ search }: Documents, filter: object, fields: SourceField[], aggs = {}) {
  const filters = fields.map(({ name: field }) => ({ exists: { field } }));
  const response = await search(filter, {
    size: 0,
    // Any number of documents may share one time.
    terminate_after: 3 * COUNTED,
    track_total_hits: true,
    aggs: { ...aggs, ...(filters.length > 0 && { filled: { filters: { filters } } }) },
  });
  const answers = (response.aggregations ?? {}) as Counted;
  const total = totalHits(response) || 1;
  const shareAt = (i: number) =>
    Math.min((answers.filled?.buckets?.[i]?.doc_count ?? 0) / total, 1);
  return { answers, total, coverage: fields.map((_, i) => shareAt(i)) };
}

/** The share of the latest documents that have each field. A template may map thousands in vain. */
export async function findCoverage(documents: Documents, fields: SourceField[]) {
  const { time, count } = documents;
  const from = time && Math.floor(time.to - ((time.to - time.from) * LOOKED_AT) / count) - 1;
  const latest = time ? timeRange(time.field, from, time.to) : EVERYTHING;
  return (await aggregate(documents, latest, fields)).coverage;
}

function runsOf({ time, count }: Documents): Array<{ filter: object; body: object }> {
  if (!time) return [{ filter: EVERYTHING, body: { size: RUNS * RUN_LENGTH } }];
  const { field, from, to } = time;
  const run = (start: number, order: 'asc' | 'desc', size = RUN_LENGTH) => ({
    filter: timeRange(field, Math.floor(start), to),
    body: { size, sort: [byTime(field, order)] },
  });
  if (count <= RUNS * RUN_LENGTH) return [run(from, 'asc', count)];
  const slice = (to - from) / (RUNS - 1);
  const startOf = (_: unknown, i: number) => from + slice * (i + ((i * GOLDEN_RATIO) % 1));
  const starts = Array.from({ length: RUNS - 1 }, startOf);
  return [...starts.map((start) => run(start, 'asc')), run(from, 'desc')];
}

/** A long beyond 2^53 arrives as a bigint. Anything else that is no plain value is dropped. */
const plainValues = (values: unknown[]): Value[] =>
  values.flatMap((value) => {
    if (typeof value === 'bigint') return Number(value);
    return typeof value === 'object' ? [] : (value as Value);
  });

/** Runs of consecutive documents from all over the history, the oldest first. */
export async function readRows(documents: Documents, fields: SourceField[]): Promise<Row[]> {
  const namesOf = (some: SourceField[]) => some.map(({ name }) => name);
  const docvalue_fields = namesOf(fields.filter(isColumn));
  const others = namesOf(fields.filter((field) => !isColumn(field)));
  const read = (wanted: object) =>
    Promise.all(
      runsOf(documents).map(({ filter, body }) =>
        documents.search(filter, { ...body, ...wanted, _source: false, track_total_hits: false }),
      ),
    );
  // An index that keeps no source refuses `fields`, even an empty list of them.
  const texts = others.length > 0 ? others : undefined;
  const answers = await read({ docvalue_fields, fields: texts }).catch((error: unknown) => {
    if (!texts || !hasStatus(error, 400)) throw error;
    return read({ docvalue_fields });
  });
  const hits = uniqBy(
    answers.flatMap(({ hits }) => hits.hits),
    ({ _index, _id }) => `${_index} ${_id}`,
  );
  const rows = hits.map(({ sort, fields: found = {} }, position) => ({
    time: Number(sort?.[0] ?? position),
    values: new Map(Object.entries(found).map(([name, values]) => [name, plainValues(values)])),
  }));
  const length = answers.length > 1 ? RUN_LENGTH : Math.ceil(rows.length / RUNS);
  return chunk(sortBy(rows, 'time'), length).flatMap((some, run) =>
    some.map((row) => ({ ...row, run })),
  );
}

/** A stretch of time around each run, as wide as holds its share of the documents to count. */
function surroundings({ time, count }: Documents, rows: Row[]): object {
  if (!time) return EVERYTHING;
  if (count <= COUNTED) return timeRange(time.field, time.from, time.to);
  const usual = ((time.to - time.from) * COUNTED) / RUNS / count;
  const should = chunk(rows, RUN_LENGTH).map((run) => {
    const [first, last] = [run[0]?.time ?? 0, run.at(-1)?.time ?? 0];
    const margin = Math.ceil(usual / 2);
    return timeRange(time.field, first - margin, last + margin + 1);
  });
  return { bool: { should } };
}

/** Has the cluster count each field's values in twenty times as many documents as were read. */
export async function countValues(documents: Documents, fields: SourceField[], rows: Row[]) {
  const statistics = fields.flatMap((one, i) => {
    // Elasticsearch refuses most aggregations of a field that is mapped as a counter.
    if (!isColumn(one) || one.metric === 'counter') return [];
    const field = one.name;
    const names = hasType(one, NUMERIC_TYPES) ? ['cardinality', 'min', 'max'] : ['cardinality'];
    return names.map((name) => [`${name}${i}`, { [name]: { field } }]);
  });
  const aggs = Object.fromEntries(statistics);
  const found = await aggregate(documents, surroundings(documents, rows), fields, aggs);
  const { answers, total } = found;
  const counts = fields.map((_, i): FieldCounts => {
    const valueOf = (name: string) => answers[`${name}${i}`]?.value ?? undefined;
    const coverage = found.coverage[i] ?? 0;
    return { coverage, distinct: valueOf('cardinality'), min: valueOf('min'), max: valueOf('max') };
  });
  return { counts, total };
}
