import type { JsonObject } from '../../../common/json';
import { JOB_ID_FIELD, rowField } from '../../../common/rollup/row_fields';
import type { MetricAggregation } from './request';

/** A row's value of a field, or a raw document's. Each index maps only one of the two names. */
const EITHER = `
String name = doc.containsKey(params.rolled) ? params.rolled : params.raw;
return doc.containsKey(name) ? doc[name] : [];`;

/** How many values a row stands for or a raw document has. Without a raw field, documents. */
const HOW_MANY = `
for (String name : params.rolled) {
  if (doc.containsKey(name) && doc[name].size() > 0) return doc[name].value;
}
if (params.raw == null) return 1;
return doc.containsKey(params.raw) ? doc[params.raw].size() : 0;`;

const HAS_VALUES = `
String name = doc.containsKey(params.rolled) ? params.rolled : params.raw;
return doc.containsKey(name) && doc[name].size() > 0 ? 1 : 0;`;

const MEAN = `
double sum = 0;
double count = 0;
if (doc.containsKey(params.count) && doc[params.count].size() > 0) {
  sum = doc[params.sum].value;
  count = doc[params.count].value;
} else if (doc.containsKey(params.raw)) {
  for (def value : doc[params.raw]) {
    sum += value;
    count++;
  }
}
return count == 0 ? 0 : sum / count;`;

const script = (source: string, params: JsonObject) => ({ script: { source, params } });

const valueIn = (answer: JsonObject, name: string) =>
  (answer[name] as { value: number | null } | undefined)?.value ?? null;

/** The aggregations that a number takes, and how to get it from their answers. */
export interface Figure {
  aggs: JsonObject;
  read(answer: JsonObject): number | null;
}

const total = (answer: JsonObject, names: string[]) =>
  names.reduce((sum, name) => sum + (valueIn(answer, name) ?? 0), 0);

/**
 * Reads rows and raw documents as if they were one index. Both go through one search, so the
 * cluster sorts, cuts and fills buckets over all of the data, and nothing is merged afterwards.
 */
export class Columns {
  /** `countFields` is undefined where every row has `_doc_count`, so the cluster counts right. */
  constructor(
    private readonly hasRaw: boolean,
    readonly countFields: string[] | undefined,
  ) {}

  /** The part of an aggregation that says which values it reads. */
  valuesOf(rolled: string, raw: string): JsonObject {
    return this.hasRaw ? script(EITHER, { rolled, raw }) : { field: rolled };
  }

  /** The source documents in a bucket. */
  count(): Figure {
    const { countFields, hasRaw } = this;
    if (!countFields) return { aggs: {}, read: (bucket) => bucket.doc_count as number };
    const sums = countFields.map((field, i) => [`n${i}`, { sum: { field } }] as const);
    const names = sums.map(([name]) => name);
    return {
      aggs: {
        ...Object.fromEntries(sums),
        ...(hasRaw && { raw: { missing: { field: JOB_ID_FIELD } } }),
      },
      read: (bucket) =>
        total(bucket, names) + ((bucket.raw as { doc_count: number } | undefined)?.doc_count ?? 0),
    };
  }

  metric({ id, metric, field }: MetricAggregation): Figure {
    const stored = rowField.metric(field, metric);
    if (metric === 'avg') {
      const sum = this.combine(`${id}s`, 'sum', stored, 'sum', field);
      const count = this.combine(
        `${id}c`,
        'sum',
        rowField.averageCount(field),
        'value_count',
        field,
      );
      return {
        aggs: { ...sum.aggs, ...count.aggs },
        read: (answer) => {
          const values = count.read(answer);
          return values ? (sum.read(answer) ?? 0) / values : null;
        },
      };
    }
    return this.combine(id, metric === 'value_count' ? 'sum' : metric, stored, metric, field);
  }

  /** A single aggregation by which the cluster can sort terms, as it cannot by a `Figure`. */
  sortKey(by: MetricAggregation | '_count'): JsonObject {
    const howMany = (rolled: string[], raw: string | null) =>
      this.hasRaw || rolled.length > 1 ? script(HOW_MANY, { rolled, raw }) : { field: rolled[0] };
    if (by === '_count') return { sum: howMany(this.countFields ?? [], null) };
    const { metric, field: raw } = by;
    const stored = rowField.metric(raw, metric);
    if (metric === 'value_count') return { sum: howMany([stored], raw) };
    if (metric !== 'avg') return { [metric]: this.valuesOf(stored, raw) };
    const count = rowField.averageCount(raw);
    const value = script(MEAN, { sum: stored, count, raw });
    return { weighted_avg: { value, weight: script(HOW_MANY, { rolled: [count], raw }) } };
  }

  /** 1 where a bucket has values to average, else 0. */
  hasAverage({ field: raw }: MetricAggregation): JsonObject {
    return { max: script(HAS_VALUES, { rolled: rowField.averageCount(raw), raw }) };
  }

  private combine(
    name: string,
    merge: 'sum' | 'min' | 'max',
    stored: string,
    rawMetric: string,
    field: string,
  ): Figure {
    const aggs: JsonObject = { [name]: { [merge]: { field: stored } } };
    if (!this.hasRaw) return { aggs, read: (answer) => valueIn(answer, name) };
    const rawName = `${name}r`;
    aggs[rawName] = { [rawMetric]: { field } };
    return {
      aggs,
      read(answer) {
        const [rolled, raw] = [valueIn(answer, name), valueIn(answer, rawName)];
        if (rolled === null || raw === null) return rolled ?? raw;
        return merge === 'sum' ? rolled + raw : Math[merge](rolled, raw);
      },
    };
  }
}
