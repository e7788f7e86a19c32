import { metricsByField } from './job_config';
import type { RollupShape } from './job_config';
import type { FieldCapability } from './types';

/** Each aggregation that a job can answer, with its field. */
export function listCapabilities(job: RollupShape): Array<[string, FieldCapability]> {
  const { date_histogram, histogram, terms } = job.groups;
  const { field: time, ...dateOptions } = date_histogram;
  const each = (fields: string[] = [], capability: FieldCapability) =>
    fields.map((field): [string, FieldCapability] => [field, capability]);
  return [
    ...each([time], { agg: 'date_histogram', ...dateOptions }),
    ...each(histogram?.fields, { agg: 'histogram', interval: histogram?.interval }),
    ...each(terms?.fields, { agg: 'terms' }),
    ...[...metricsByField(job)].flatMap(([field, kept]) =>
      kept.flatMap((agg) => each([field], { agg })),
    ),
  ];
}
