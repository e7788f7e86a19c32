import type { JobKind } from '../jobs/job_kind';
import { finishChore } from './jobs/chores';
import { feedStep } from './jobs/feed_step';
import { modelsIndexOf, resultsIndexOf } from './results/results_index';
import { sourcesOf } from './state/job_record';
import type { Checkpoint, Chore, Definition } from './state/job_types';

export const anomalyKind: JobKind<Definition, Checkpoint, undefined, Chore> = {
  name: 'anomaly',
  label: 'anomaly job',
  footprint({ job, datafeed, sources_read }, settings) {
    const results = resultsIndexOf(job, settings);
    return {
      read: [...sourcesOf(datafeed), ...sources_read, results],
      write: [results, modelsIndexOf(job, settings)],
    };
  },
  step: feedStep,
  finish: finishChore,
};
