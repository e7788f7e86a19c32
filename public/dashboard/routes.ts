import { page } from '../page_route';
import { PATHS } from '../paths';

export const dashboardPages = [
  page(PATHS.rollupPatterns, async () => (await import('./patterns/patterns_page')).PatternsPage),
  page(
    PATHS.visualizations,
    async () => (await import('./visualizations/visualizations_page')).VisualizationsPage,
  ),
  page(
    `${PATHS.visualizations}/:id`,
    async () => (await import('./visualizations/editor_page')).EditorPage,
  ),
  page(PATHS.dashboards, async () => (await import('./dashboards/dashboards_page')).DashboardsPage),
  page(
    `${PATHS.dashboards}/:id`,
    async () => (await import('./dashboards/dashboard_page')).DashboardPage,
  ),
];
