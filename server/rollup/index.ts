import type { JobKind } from '../jobs/job_kind';

export const rollupJobKinds: JobKind[] = [];
