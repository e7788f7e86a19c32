import type { JobKind } from '../jobs/job_kind';
import { feedStep } from './jobs/feed_step';
import type { Carried } from './jobs/feed_step';
import { ANOMALY_JOB } from './jobs/footprint';
import type { Checkpoint, Definition } from './jobs/job_types';

export const anomalyJob: JobKind<Definition, Checkpoint, Carried> = {
  ...ANOMALY_JOB,
  step: feedStep,
};
