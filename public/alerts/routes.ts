import { page } from '../page_route';
import { PATHS } from '../paths';

export const alertPages = [
  page(PATHS.alerts, async () => (await import('./alerts_page')).AlertsPage),
  page(PATHS.deliveries, async () => (await import('./deliveries_page')).DeliveriesPage),
];
