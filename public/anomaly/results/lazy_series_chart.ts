import { lazy } from 'react';

/** Needs a `Suspense` above it. The chart library is larger than most pages, which work without it. */
export const LazySeriesChart = lazy(async () => ({
  default: (await import('./series_chart')).SeriesChart,
}));
