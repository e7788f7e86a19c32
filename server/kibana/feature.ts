import type {
  FeaturesPluginSetup,
  KibanaFeatureConfig,
  RuleTypes,
} from '@kbn/features-plugin/server';
import { CATEGORY, MANAGEMENT_IDS, PLUGIN_ID, RULE_TYPE_ID } from '../../common/plugin_ids';

export const API_PRIVILEGES = { read: 'read_tidemark', write: 'manage_tidemark' };

const RULES_PAGE = 'triggersActions';
const RULES_PAGE_CONSUMER = 'alerts';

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

function withRules(types: RuleTypes): KibanaFeatureConfig {
  const { insightsAndAlerting } = MANAGEMENT_IDS;
  const management = {
    ...MANAGEMENT_IDS,
    insightsAndAlerting: [...insightsAndAlerting, RULES_PAGE],
  };
  const privilege = (level: 'all' | 'read') => ({
    ...FEATURE.privileges[level],
    management,
    alerting: { rule: { [level]: types }, alert: { [level]: types } },
  });
  const privileges = { all: privilege('all'), read: privilege('read') };
  return { ...FEATURE, management, alerting: types, privileges };
}

export function registerFeature(features: FeaturesPluginSetup, hasRules: boolean): void {
  if (!hasRules) return features.registerKibanaFeature(FEATURE);
  try {
    const consumers = [PLUGIN_ID, RULES_PAGE_CONSUMER];
    features.registerKibanaFeature(withRules([{ ruleTypeId: RULE_TYPE_ID, consumers }]));
  } catch {
    // Until about 8.18 Kibana takes only ids, and refuses the other shape before it keeps anything.
    features.registerKibanaFeature(withRules([RULE_TYPE_ID]));
  }
}
