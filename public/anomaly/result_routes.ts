import { page } from '../app/page_route';
import type { PageRoute } from '../app/page_route';
import { PATHS } from '../paths';
import { ExplorerPage } from './explorer/explorer_page';

export const anomalyResultPages: PageRoute[] = [
  // Alerts link to the explorer, so it comes with the first script.
  { path: PATHS.explorer, component: ExplorerPage },
  page(
    PATHS.seriesViewer,
    async () => (await import('./series_viewer/series_viewer_page')).SeriesViewerPage,
  ),
];
