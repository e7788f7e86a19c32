/** Names the plugin, its application and its feature. Roles and bookmarks depend on these ids. */
export const PLUGIN_ID = 'tidemark';

/** The entries under Stack Management, by the section that lists them. */
export const MANAGEMENT_IDS = {
  data: ['tidemarkRollups', 'tidemarkTransforms'],
  insightsAndAlerting: ['tidemarkAnomalies'],
} as const;

/** The group that lists Tidemark in the main menu and in the role editor. */
export const CATEGORY = {
  id: 'kibana',
  label: 'Analytics',
  order: 1000,
  euiIconType: 'logoKibana',
};

/** The rule type for Kibana's own alerting. Saved rules depend on its id and its default. */
export const RULE_TYPE_ID = 'tidemark.incident';
export const DEFAULT_RULE_SCORE = 75;
