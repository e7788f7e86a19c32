import type {
  Dashboard,
  RollupPattern,
  Saved,
  Visualization,
} from '../../common/dashboard/saved_items';
import { JOB_ID as ANOMALY_JOB } from './host_metrics';
import type { CallApi } from './sample';

const CHARTS: Array<Omit<Visualization, 'pattern_id'> & { width: number }> = [
  {
    title: 'Requests by system',
    type: 'bar',
    measures: [{ metric: 'count', label: 'Requests' }],
    axis: { kind: 'time' },
    split: { field: 'os', size: 5 },
    width: 8,
  },
  {
    title: 'Response time',
    type: 'gauge',
    measures: [{ metric: 'avg', field: 'duration_ms', label: 'Average in milliseconds' }],
    gauge_max: 200,
    width: 4,
  },
];

/** A dashboard over the sample rollup and the sample anomaly job. `call` reaches internal routes. */
export async function addSampleDashboard(call: CallApi, webLogsIndex: string): Promise<void> {
  const save = async (kind: string, content: RollupPattern | Visualization | Dashboard) =>
    (await call<Saved<unknown>>('POST', `/saved/${kind}`, content)).id;
  const pattern_id = await save('patterns', {
    title: 'Sample web traffic',
    rollup_index: `${webLogsIndex}-hourly`,
    raw_indices: [webLogsIndex],
    time_field: '@timestamp',
  });
  const panels: Dashboard['panels'] = [];
  for (const { width, ...chart } of CHARTS) {
    const visualization_id = await save('visualizations', { ...chart, pattern_id });
    panels.push({
      id: visualization_id,
      width,
      height: 3,
      content: { kind: 'visualization', visualization_id },
    });
  }
  const entities = [{ field: 'host', value: 'web-2' }];
  panels.push(
    {
      id: 'lanes',
      width: 12,
      height: 2,
      content: { kind: 'swim_lane', jobs: [ANOMALY_JOB], view_by: 'host' },
    },
    {
      id: 'series',
      width: 12,
      height: 3,
      content: { kind: 'series', job_id: ANOMALY_JOB, detector_index: 0, entities },
    },
  );
  await save('dashboards', { title: 'Sample operations', panels, filters: [] });
}
