import toFinite from 'lodash/toFinite';
import type { JsonObject } from '../../../common/json';
import type { RollupShape } from '../../../common/rollup/job_config';
import { isSketch } from '../../../common/rollup/metrics';
import type { Stats, SummaryValue } from '../../../common/rollup/metrics';
import { jobColumns } from '../../../common/rollup/row_fields';
import type { Column } from '../../../common/rollup/row_fields';
import { countField } from '../storage/queries';
import { partsOf, readSketch, sketchAggregation } from '../storage/sketch_scripts';

/** A sketch is usually about as long as this many fields' statistics, and may be far longer. */
const SKETCH_WEIGHT = 8;

type Bucket = JsonObject | undefined;

export interface ColumnReader extends Column {
  hasValues(bucket: Bucket): boolean;
  read(bucket: Bucket): SummaryValue;
  /** The size against which rounding errors are measured, if not the value's own. */
  errorScale?(bucket: Bucket): number | undefined;
}

export interface MetricReaders {
  aggs: JsonObject;
  columns: ColumnReader[];
  /** The raw documents that a bucket stands for. */
  count(bucket: Bucket): number;
  /** The rows, or else the documents, that it was made from. */
  countSources(bucket: Bucket): number;
  /** Roughly how much JSON a bucket's metrics take, in units of one field's statistics. */
  weight: number;
}

/** How a job's metrics are asked of raw documents or, for a tier or a check, of rows. */
export function readMetrics(
  job: RollupShape,
  ofRows = job.source_job !== undefined,
): MetricReaders {
  const aggs: JsonObject = {};
  const asked = new Map<string, string>();
  let weight = 0;
  /** The statistics of one field share an aggregation. */
  function ask(key: string, aggregation: object, itsWeight = 1): string {
    const known = asked.get(key);
    if (known) return known;
    const name = `m${asked.size}`;
    asked.set(key, name);
    aggs[name] = aggregation;
    weight += itsWeight;
    return name;
  }
  function askStats(field: string) {
    const name = ask(`stats ${field}`, { stats: { field } });
    return (bucket: Bucket) => bucket?.[name] as Stats | undefined;
  }

  const columns = jobColumns(job).map((column): ColumnReader => {
    const { name, field, summary } = column;
    if (isSketch(summary)) {
      const aggregation = sketchAggregation(summary, ofRows ? { rolled: name } : { raw: field });
      const from = ask(name, aggregation, SKETCH_WEIGHT);
      return {
        ...column,
        hasValues: (bucket) => partsOf(bucket?.[from]).length > 0,
        read: (bucket) => readSketch(summary, bucket?.[from]),
      };
    }
    const statsIn = askStats(ofRows ? name : field);
    return {
      ...column,
      hasValues: (bucket) => Boolean(statsIn(bucket)?.count),
      read(bucket) {
        const stats = statsIn(bucket);
        if (!stats) return summary.empty;
        const value = ofRows ? stats[summary.merge] : summary.read(stats);
        // A sum that overflows comes as "Infinity", which no field takes.
        return typeof value === 'string' ? toFinite(value) : value;
      },
      errorScale(bucket) {
        const stats = statsIn(bucket);
        return stats && summary.errorScale?.(stats);
      },
    };
  });
  // Elasticsearch's own rows have no `_doc_count`.
  const counts = ofRows ? askStats(countField(job)) : undefined;
  const counting = (part: 'sum' | 'count') => (bucket: Bucket) =>
    Number((counts ? counts(bucket)?.[part] : bucket?.doc_count) ?? 0);
  return { aggs, columns, count: counting('sum'), countSources: counting('count'), weight };
}
