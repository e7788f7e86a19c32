import type { Metric } from './job_config';

export const JOB_ID_FIELD = '_rollup.id';

/** The names under which a rollup row keeps what it knows of a source field. */
export const rowField = {
  timestamp: (field: string) => `${field}.date_histogram.timestamp`,
  /** How many source documents the row stands for. `field` is the time field. */
  count: (field: string) => `${field}.date_histogram._count`,
  group: (field: string, group: 'terms' | 'histogram') => `${field}.${group}.value`,
  /** For `avg` this is the sum, to be divided by `averageCount`. */
  metric: (field: string, metric: Metric) => `${field}.${metric}.value`,
  averageCount: (field: string) => `${field}.avg._count`,
};
