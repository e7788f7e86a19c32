import type { KibanaFeatureConfig } from '@kbn/features-plugin/server';
import { CATEGORY, MANAGEMENT_IDS, PLUGIN_ID } from '../../common/plugin_ids';

export const API_PRIVILEGES = { read: 'read_tidemark', write: 'manage_tidemark' };

const placement = { app: [PLUGIN_ID], management: MANAGEMENT_IDS };
// Saving a data view stays a privilege of Kibana's own Data View Management.
const savedObject = { all: [], read: ['index-pattern'] };

export const FEATURE: KibanaFeatureConfig = {
  id: PLUGIN_ID,
  name: 'Tidemark',
  category: CATEGORY,
  ...placement,
  privileges: {
    all: { ...placement, savedObject, api: Object.values(API_PRIVILEGES), ui: ['show', 'write'] },
    read: { ...placement, savedObject, api: [API_PRIVILEGES.read], ui: ['show'] },
  },
};
