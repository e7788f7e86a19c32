import isEmpty from 'lodash/isEmpty';
import omit from 'lodash/omit';
import pick from 'lodash/pick';
import type { AnomalyJob } from '../../../common/anomaly/api';
import { DEFAULT_SENSITIVITY } from '../../../common/anomaly/sensitivity';
import { isJsonObject } from '../../../common/json';
import type { JsonObject } from '../../../common/json';
import { changesBetween } from '../../components/changes';
import { portableConfig } from '../jobs/portable_config';

const UPDATABLE = [
  'description',
  'groups',
  'custom_settings',
  'model_plot_config',
  'sensitivity',
  'results_retention_days',
  'model_snapshot_retention_days',
  'daily_model_snapshot_retention_after_days',
  'renormalization_window_days',
  'background_persist_interval',
];

/** What an update must send to remove an option, since it leaves out what it does not name. */
const CLEARED = new Map<string, unknown>([
  ['description', ''],
  ['groups', []],
  ['custom_settings', {}],
  ['model_plot_config', { enabled: false }],
  ['sensitivity', DEFAULT_SENSITIVITY],
  ['query', { match_all: {} }],
  ['runtime_mappings', {}],
  ['script_fields', {}],
  ['max_empty_searches', -1],
]);

/** The options of a job that can change, in the shape of the update API, with its datafeed's. */
export function editableOptions(job: AnomalyJob): JsonObject {
  return {
    ...pick(job, UPDATABLE),
    analysis_limits: pick(job.analysis_limits, 'model_memory_limit'),
    detectors: job.analysis_config.detectors.map((detector) => ({
      detector_index: detector.detector_index,
      description: detector.detector_description,
      custom_rules: detector.custom_rules ?? [],
    })),
    datafeed_config: portableConfig(job).datafeed_config,
  };
}

function cleared(name: string): unknown {
  if (!CLEARED.has(name)) throw new Error(`[${name}] cannot be removed once it is set.`);
  return CLEARED.get(name);
}

function changes(before: unknown, after: unknown): JsonObject | undefined {
  const [old, edited] = [before, after].map((side) => (isJsonObject(side) ? side : {}));
  const body = changesBetween(old, edited, cleared);
  return isEmpty(body) ? undefined : body;
}

/** The bodies of the two update requests, each undefined if it has nothing to say. */
export const updatesBetween = (before: JsonObject, after: JsonObject) => ({
  job: changes(omit(before, 'datafeed_config'), omit(after, 'datafeed_config')),
  datafeed: changes(before.datafeed_config, after.datafeed_config),
});
