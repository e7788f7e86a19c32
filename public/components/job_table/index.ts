export { ImportButton } from './import_button';
export { exportAction } from './job_files';
export type { PortableJob } from './job_files';
export { JobTable } from './job_table';
export type { JobAction, JobColumn, JobSummary } from './types';
