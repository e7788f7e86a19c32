import type { JsonObject } from '../../../common/json';
import { metricsByField } from '../../../common/rollup/job_config';
import type { RollupConfig } from '../../../common/rollup/job_config';
import { rowField } from '../../../common/rollup/row_fields';
import type { NewDataView } from '../../ports';
import { METRIC_NAMES } from '../charts/labels';
import type { RollupSource } from '../library';

/** What Kibana needs to know of a native rollup: for each aggregation, its fields and settings. */
function capabilitiesOf(jobs: RollupConfig[]): JsonObject {
  const aggs: Record<string, JsonObject> = {};
  const add = (agg: string, field: string, settings: object = {}) => {
    aggs[agg] = { ...aggs[agg], [field]: { agg, ...settings } };
  };
  for (const job of jobs) {
    const {
      date_histogram: { field: timeField, ...timing },
      terms,
      histogram,
    } = job.groups;
    add('date_histogram', timeField, timing);
    terms?.fields.forEach((field) => add('terms', field));
    histogram?.fields.forEach((field) => add('histogram', field, { interval: histogram.interval }));
    metricsByField(job).forEach((metrics, field) =>
      metrics.forEach((metric) => add(metric, field)),
    );
  }
  return aggs;
}

function labelsOf(job: RollupConfig): Array<[string, string]> {
  const {
    date_histogram: { field: timeField },
    terms,
    histogram,
  } = job.groups;
  const metricLabels = [...metricsByField(job)].flatMap(([field, metrics]) =>
    metrics.flatMap((metric): Array<[string, string]> =>
      // A row keeps an average as a sum and a count, and must not pass for the average itself.
      metric === 'avg'
        ? [
            [rowField.metric(field, metric), `Sum of ${field} (for the average)`],
            [rowField.averageCount(field), `Count of ${field} (for the average)`],
          ]
        : [[rowField.metric(field, metric), `${METRIC_NAMES[metric]} of ${field}`]],
    ),
  );
  return [
    [rowField.timestamp(timeField), timeField],
    [rowField.count(timeField), 'Documents'],
    ...(terms?.fields ?? []).map((field): [string, string] => [
      rowField.group(field, 'terms'),
      field,
    ]),
    ...(histogram?.fields ?? []).map((field): [string, string] => [
      rowField.group(field, 'histogram'),
      `${field} (in steps of ${histogram?.interval})`,
    ]),
    ...metricLabels,
  ];
}

/** Kibana's rollup data views search through the cluster's own API, which knows only native jobs. */
export function dataViewOf(source: RollupSource): NewDataView {
  const { title: name, rollup_index: index, raw_indices, time_field } = source;
  const jobs = source.jobs.map(({ config }) => config);
  if (source.jobs.every(({ runner }) => runner === 'elasticsearch')) {
    const title = [index, ...raw_indices].join(',');
    return {
      name,
      title,
      timeFieldName: time_field,
      rollup: { index, aggs: capabilitiesOf(jobs) },
    };
  }
  if (new Set(jobs.map(({ index_pattern }) => index_pattern)).size < jobs.length) {
    throw new Error(
      `Several jobs roll the same source up into [${index}], so a data view would count its documents more than once. Give each job an index of its own.`,
    );
  }
  const labels = Object.fromEntries(jobs.flatMap(labelsOf));
  return { name, title: index, timeFieldName: rowField.timestamp(time_field), labels };
}
