import type { JobKind } from '../jobs/job_kind';

export const transformJobKinds: JobKind[] = [];
