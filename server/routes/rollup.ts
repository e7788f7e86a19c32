import type { Route } from './route';

export const rollupRoutes: Route[] = [];
