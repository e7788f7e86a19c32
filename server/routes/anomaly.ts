import { annotationRoutes } from './anomaly/annotations';
import { datafeedRoutes } from './anomaly/datafeeds';
import { draftRoutes } from './anomaly/drafts';
import { incidentRoutes } from './anomaly/incidents';
import { jobRoutes } from './anomaly/jobs';
import { calendarRoutes, filterRoutes } from './anomaly/lists';
import { modelRoutes } from './anomaly/models';
import type { Route } from './route';

export const anomalyRoutes: Route[] = [
  ...draftRoutes,
  ...jobRoutes,
  ...datafeedRoutes,
  ...modelRoutes,
  ...annotationRoutes,
  ...incidentRoutes,
  ...filterRoutes,
  ...calendarRoutes,
];
