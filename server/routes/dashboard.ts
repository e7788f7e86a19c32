import type { Route } from './route';

export const dashboardRoutes: Route[] = [];
