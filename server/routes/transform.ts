import type { Route } from './route';

export const transformRoutes: Route[] = [];
