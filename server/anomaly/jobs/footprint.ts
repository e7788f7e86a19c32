import type { DatafeedConfig } from '../../../common/anomaly/datafeed_config';
import { isJsonObject } from '../../../common/json';
import type { JobKind } from '../../jobs/job_kind';
import type { RequestContext } from '../../request_context';
import { modelsIndexOf, resultsIndexOf } from '../results/results_index';
import type { Checkpoint, Definition } from './job_types';

/** Indices that a terms lookup, an indexed shape or a lookup field reads on the side. */
function lookupIndices(value: unknown): string[] {
  if (Array.isArray(value)) return value.flatMap(lookupIndices);
  if (!isJsonObject(value)) return [];
  const named = [value.target_index, 'id' in value && value.index, '_id' in value && value._index];
  return [
    ...named.filter((name) => typeof name === 'string'),
    ...Object.values(value).flatMap(lookupIndices),
  ];
}

export function sourcesOf(datafeed: DatafeedConfig | undefined): string[] {
  if (!datafeed) return [];
  const { indices, query, aggregations, runtime_mappings } = datafeed;
  return [...indices, ...lookupIndices([query, aggregations, runtime_mappings])];
}

export const ANOMALY_JOB: Omit<JobKind<Definition, Checkpoint>, 'step'> = {
  name: 'anomaly',
  label: 'anomaly job',
  footprint({ job, datafeed, former_sources }, settings) {
    const results = resultsIndexOf(job, settings);
    return {
      read: [...sourcesOf(datafeed), ...former_sources, results],
      write: [results, modelsIndexOf(job, settings)],
    };
  },
};

export const builtInJobs = (context: RequestContext) => context.jobs(ANOMALY_JOB);
