import { page } from '../app/page_route';
import type { PageRoute } from '../app/page_route';
import { PATHS } from '../paths';

export const anomalyResultPages: PageRoute[] = [
  page(PATHS.explorer, async () => (await import('./explorer/explorer_page')).ExplorerPage),
  page(
    PATHS.seriesViewer,
    async () => (await import('./series_viewer/series_viewer_page')).SeriesViewerPage,
  ),
];
