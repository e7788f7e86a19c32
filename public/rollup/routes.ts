import { page } from '../page_route';
import { PATHS } from '../paths';

export const rollupPages = [
  page(PATHS.rollupJobs, async () => (await import('./job_list/job_list_page')).JobListPage),
  page(PATHS.newRollupJob, async () => (await import('./wizard/wizard_page')).RollupWizardPage),
];
