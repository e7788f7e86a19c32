import type { MANAGEMENT_IDS } from '../../common/plugin_ids';
import { PATHS } from '../paths';

type Section = keyof typeof MANAGEMENT_IDS;

export interface ManagementEntry {
  section: Section;
  id: (typeof MANAGEMENT_IDS)[Section][number];
  title: string;
  home: string;
}

export const MANAGEMENT_ENTRIES: ManagementEntry[] = [
  {
    section: 'insightsAndAlerting',
    id: 'tidemarkAnomalies',
    title: 'Tidemark Anomaly Jobs',
    home: PATHS.anomalyJobs,
  },
  { section: 'data', id: 'tidemarkRollups', title: 'Tidemark Rollup Jobs', home: PATHS.rollupJobs },
  {
    section: 'data',
    id: 'tidemarkTransforms',
    title: 'Tidemark Transforms',
    home: PATHS.transforms,
  },
];
