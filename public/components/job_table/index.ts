export { exportAction } from './job_files';
export type { PortableJob } from './job_files';
export { JobTable } from './job_table';
export type { BulkFormProps, JobAction, JobColumn, JobSummary } from './types';
export { useNewJobPrompts } from './use_new_job_prompts';
