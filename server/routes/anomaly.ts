import type { Route } from './route';

export const anomalyRoutes: Route[] = [];
