import type { DatafeedConfig } from '../../../common/anomaly/datafeed_config';
import { lookedUpIndices } from '../../cluster/lookups';
import type { JobKind } from '../../jobs/job_kind';
import type { RequestContext } from '../../request_context';
import { modelsIndexOf, resultsIndexOf } from '../results/results_index';
import type { Checkpoint, Definition } from './job_types';

export function sourcesOf(datafeed: DatafeedConfig | undefined): string[] {
  if (!datafeed) return [];
  const { indices, query, aggregations, runtime_mappings } = datafeed;
  return [...indices, ...lookedUpIndices(query, aggregations, runtime_mappings)];
}

export const ANOMALY_JOB: Omit<JobKind<Definition, Checkpoint>, 'step'> = {
  name: 'anomaly',
  label: 'anomaly job',
  footprint({ job, datafeed, sources_read }, settings) {
    const results = resultsIndexOf(job, settings);
    return {
      read: [...sourcesOf(datafeed), ...sources_read, results],
      write: [results, modelsIndexOf(job, settings)],
    };
  },
};

export const builtInJobs = (context: RequestContext) => context.jobs(ANOMALY_JOB);
