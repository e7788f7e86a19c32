import { anomalyRoutes } from './anomaly';
import { clusterRoutes } from './cluster';
import { dashboardRoutes } from './dashboard';
import { explorerRoutes } from './explorer';
import { rollupRoutes } from './rollup';
import type { Route } from './route';
import { transformRoutes } from './transform';
import { uploadRoutes } from './upload';

export const ROUTES: Route[] = [
  ...clusterRoutes,
  ...anomalyRoutes,
  ...explorerRoutes,
  ...rollupRoutes,
  ...transformRoutes,
  ...dashboardRoutes,
  ...uploadRoutes,
];
