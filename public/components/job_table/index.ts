export { exportAction } from './job_files';
export type { PortableJob } from './job_files';
export { JobList, useCloneAction, useEditAction } from './job_list';
export { PerJobModal } from './outcomes';
export type { BulkFormProps, JobAction, JobColumn, JobSummary } from './types';
