import { page } from '../app/page_route';
import { PATHS } from '../paths';

export const anomalyPages = [
  page(PATHS.anomalyJobs, async () => (await import('./job_list/job_list_page')).JobListPage),
  page(PATHS.filterLists, async () => (await import('./filters/filters_page')).FiltersPage),
  page(PATHS.calendars, async () => (await import('./calendars/calendars_page')).CalendarsPage),
];
