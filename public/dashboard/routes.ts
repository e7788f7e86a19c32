import type { PageRoute } from '../app/page_route';

export const dashboardPages: PageRoute[] = [];
