import type { JobKind } from '../jobs/job_kind';
import { rollupKind } from './job_state';
import { step } from './step';

export const rollupJob: JobKind = { ...rollupKind, step };
