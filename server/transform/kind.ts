import type { TransformConfig } from '../../common/transform/config';
import type { JobKind } from '../jobs/job_kind';
import type { Progress } from './indexer/progress';
import { stepTransform } from './indexer/step';

export const transformKind: JobKind<TransformConfig, Progress, undefined> = {
  name: 'transform',
  label: 'transform',
  footprint: ({ source, dest }) => ({ read: source.index, write: [dest.index] }),
  maxFailures({ settings }) {
    const retries = settings?.unattended ? -1 : settings?.num_failure_retries;
    if (retries == null) return undefined;
    return retries === -1 ? Infinity : retries + 1;
  },
  step: stepTransform,
};
