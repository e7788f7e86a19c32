import { page } from '../app/page_route';
import { PATHS } from '../paths';

export const anomalyPages = [
  page(PATHS.anomalyJobs, async () => (await import('./job_list/job_list_page')).JobListPage),
  page(
    PATHS.newAnomalyJob,
    async () => (await import('./wizard/choose_wizard_page')).ChooseWizardPage,
  ),
  page(
    `${PATHS.newAnomalyJob}/:kind`,
    async () => (await import('./wizard/wizard_page')).WizardPage,
  ),
  page(PATHS.filterLists, async () => (await import('./filters/filters_page')).FiltersPage),
  page(PATHS.calendars, async () => (await import('./calendars/calendars_page')).CalendarsPage),
];
