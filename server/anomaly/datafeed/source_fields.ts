import type { JobConfig } from '../../../common/anomaly/job_config';
import { rowField } from '../../../common/rollup/row_fields';
import { DATE_TYPES, hasType, KEYWORD_TYPES, NUMERIC_TYPES } from '../../../common/sources';
import type { SourceField } from '../../../common/sources';
import { readFields } from '../../sources';
import type { SourceFields } from '../../sources';
import { rowFieldsOf } from '../detection';
import { compositeSources, parseAggregations } from './aggregation_tree';
import type { AggregationNode } from './aggregation_tree';
import type { Source } from './source';

/** How many documents one stands for. No mapping lists it, and without it the answer is one. */
export const DOC_COUNT = '_doc_count';

const DOC_VALUE_TYPES = [...KEYWORD_TYPES, ...NUMERIC_TYPES, ...DATE_TYPES, 'boolean', 'ip'];

export const hasDocValues = (field: SourceField | undefined): field is SourceField =>
  field !== undefined && field.aggregatable && hasType(field, DOC_VALUE_TYPES);

export function readSourceFields(source: Source, only?: string[]): Promise<SourceFields> {
  const { indices, runtime_mappings: runtimeMappings } = source.datafeed;
  const { indicesOptions } = source;
  return readFields(source.cluster, indices, { runtimeMappings, indicesOptions, only });
}

/** What is below a `nested` aggregation is read as it should be, and so left out. */
function aggregatedBy(node: AggregationNode): string[] {
  const { type, options, children } = node;
  if (type === 'nested') return [];
  const own = typeof options.field === 'string' ? [options.field] : [];
  return [...own, ...[...compositeSources(node), ...children].flatMap(aggregatedBy)];
}

/** The source's fields whose values reach the job, apart from the time. */
export function fieldsReadBy(job: JobConfig, { datafeed, timeField }: Source): string[] {
  const names = datafeed.aggregations
    ? parseAggregations(datafeed.aggregations).flatMap(aggregatedBy)
    : rowFieldsOf(job.analysis_config).filter(
        (name) => !Object.hasOwn(datafeed.script_fields ?? {}, name),
      );
  return [...new Set(names)].filter((name) => name !== timeField && name !== DOC_COUNT);
}

/** Only the fields that decide how the job is read, which is cheap enough to ask again and again. */
export function readJobFields(job: JobConfig, source: Source): Promise<SourceFields> {
  const { timeField, datafeed } = source;
  return readSourceFields(source, [
    timeField,
    rowField.timestamp(timeField),
    ...fieldsReadBy(job, source).flatMap((name) => [name, `${name}.keyword`]),
    ...Object.keys(datafeed.runtime_mappings ?? {}),
  ]);
}

/** Whether each document counts as the `_doc_count` documents that were downsampled into it. */
export const isDownsampled = ({ timeField }: Source, fields: SourceFields) =>
  fields.downsampledTo(timeField).length > 0;
