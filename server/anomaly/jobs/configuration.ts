import mapValues from 'lodash/mapValues';
import type { AnomalyJob, Datafeed } from '../../../common/anomaly/api';
import {
  datafeedConfigSchema,
  datafeedUpdateSchema,
} from '../../../common/anomaly/datafeed_config';
import type { DatafeedConfig } from '../../../common/anomaly/datafeed_config';
import { jobConfigSchema, memoryLimitBytes } from '../../../common/anomaly/job_config';
import type { JobConfig } from '../../../common/anomaly/job_config';
import { jobUpdateSchema, putJobSchema } from '../../../common/anomaly/requests';
import type { JobUpdate } from '../../../common/anomaly/requests';
import { badRequest, conflict } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import { validate, validationFailed } from '../../../common/schema';
import type { RequestContext } from '../../request_context';
import { checkDatafeedFitsJob } from '../datafeed/datafeed_rules';
import { unsupportedOptions } from '../detection';
import { describeJob } from '../job_lookup';
import { requireFilters } from '../lists/live_settings';
import { jobExists, requireSameId } from '../names';
import { ensureJobIndices, JobDocuments } from '../results/job_documents';
import { stateOf } from '../stats';
import { ANOMALY_JOB, builtInJobs } from './footprint';
import { holdJob, requireStoppedDatafeed } from './held_job';
import { NEW_CHECKPOINT } from './job_types';
import type { AnomalyJobRecord, StoredDatafeed, StoredJob } from './job_types';

function requireSupported(job: JobConfig): void {
  const reasons = unsupportedOptions(job);
  if (reasons.length > 0) throw validationFailed(reasons);
}

function attached(job: StoredJob, datafeed_id: string, config: DatafeedConfig): StoredDatafeed {
  requireSameId('job_id', config.job_id, job.job_id);
  requireSameId('datafeed_id', config.datafeed_id, datafeed_id);
  checkDatafeedFitsJob(job, config);
  const max_empty_searches =
    config.max_empty_searches === -1 ? undefined : config.max_empty_searches;
  return { datafeed_id, job_id: job.job_id, ...config, max_empty_searches };
}

export async function createBuiltInJob(context: RequestContext, id: string, body: JsonObject) {
  const { datafeed_config: feed, ...config } = validate(putJobSchema, body, 'job');
  requireSupported(config);
  const job = { job_id: id, ...config };
  const datafeed = feed && attached(job, feed.datafeed_id ?? id, feed);
  const definition = { job, datafeed, sources_read: [] };
  const scope = { ...context, job };
  await context.access.require(ANOMALY_JOB.footprint(definition, context.settings), `job [${id}]`);
  await ensureJobIndices(scope);
  const results = JobDocuments.results(scope);
  if (!(await results.hasNone())) {
    throw conflict(
      `[${results.index}] already holds results of a job [${id}], perhaps of another Tidemark. Choose another id, or delete those documents`,
    );
  }
  const record = await builtInJobs(context).create(id, definition, NEW_CHECKPOINT);
  if (!record) throw jobExists(id);
  return describeJob(record);
}

function withDetectorUpdates({ analysis_config }: JobConfig, updates: JobUpdate['detectors'] = []) {
  const detectors = [...analysis_config.detectors];
  for (const { detector_index: index, description, custom_rules } of updates) {
    const detector = detectors[index];
    if (!detector)
      throw badRequest(`[detector_index] is ${index}, but the job has no such detector`);
    detectors[index] = {
      ...detector,
      detector_description: description ?? detector.detector_description,
      custom_rules: custom_rules ?? detector.custom_rules,
    };
  }
  return detectors;
}

function applyUpdate(job: StoredJob, update: JobUpdate): StoredJob {
  const { detectors, analysis_limits, ...options } = update;
  const { model_prune_window, categorization_filters, per_partition_categorization, ...own } =
    options;
  const analysis = { model_prune_window, categorization_filters, per_partition_categorization };
  const changed = {
    ...job,
    ...mapValues(own, (value) => value ?? undefined),
    analysis_limits: { ...job.analysis_limits, ...analysis_limits },
    analysis_config: {
      ...job.analysis_config,
      ...Object.fromEntries(Object.entries(analysis).filter(([, value]) => value !== undefined)),
      detectors: withDetectorUpdates(job, detectors),
    },
  };
  return { ...validate(jobConfigSchema, changed, 'job'), job_id: job.job_id };
}

/** Refuses what the model that the job has already learnt cannot follow. */
function requireFitsModel({ definition, checkpoint }: AnomalyJobRecord, after: JobConfig): void {
  const { job: before } = definition;
  const { model, model_size_stats: size } = checkpoint.position;
  const perPartition = (job: JobConfig) =>
    !!job.analysis_config.per_partition_categorization?.enabled;
  if (perPartition(before) !== perPartition(after)) {
    throw badRequest('[per_partition_categorization.enabled] cannot be changed');
  }
  if (model && before.custom_settings?.time_zone !== after.custom_settings?.time_zone) {
    throw badRequest(
      '[custom_settings.time_zone] cannot change once the job has learnt: reset it first',
    );
  }
  const limit = after.analysis_limits.model_memory_limit;
  if (
    limit !== before.analysis_limits.model_memory_limit &&
    memoryLimitBytes(limit) < (size?.model_bytes ?? 0)
  ) {
    throw badRequest(
      `[model_memory_limit] ${limit} is less than the ${size?.model_bytes} bytes in use`,
    );
  }
}

export function updateJob(
  context: RequestContext,
  id: string,
  body: JsonObject,
): Promise<AnomalyJob> {
  const update = validate(jobUpdateSchema, body, 'update');
  return holdJob(context, id, async (held) => {
    const { definition } = held.job;
    const job = applyUpdate(definition.job, update);
    requireSupported(job);
    requireFitsModel(held.job, job);
    if (stateOf(held.job) === 'opened') await requireFilters(context, job);
    await held.save({ definition: { ...definition, job } });
    await builtInJobs(context).note(id, 'info', `Updated: ${Object.keys(update).join(', ')}.`);
    return describeJob(held.job);
  });
}

function saveDatafeed(
  context: RequestContext,
  id: string,
  make: (record: AnomalyJobRecord) => StoredDatafeed,
): Promise<Datafeed> {
  return holdJob(context, id, async (held) => {
    const datafeed = make(held.job);
    await held.save({ definition: { ...held.job.definition, datafeed } });
    await builtInJobs(context).note(id, 'info', `Datafeed [${datafeed.datafeed_id}] saved.`);
    return { ...datafeed, runner: 'tidemark' };
  });
}

export function putDatafeed(
  context: RequestContext,
  id: string,
  datafeedId: string,
  body: JsonObject,
) {
  const config = validate(datafeedConfigSchema, body, 'datafeed');
  return saveDatafeed(context, id, ({ definition: { job, datafeed } }) => {
    if (datafeed) throw conflict(`Job [${id}] already has the datafeed [${datafeed.datafeed_id}]`);
    return attached(job, datafeedId, config);
  });
}

export function datafeedOf({ id, definition }: AnomalyJobRecord): StoredDatafeed {
  if (!definition.datafeed) throw conflict(`Job [${id}] has no datafeed`);
  return definition.datafeed;
}

export function updateDatafeed(context: RequestContext, id: string, body: JsonObject) {
  const update = validate(datafeedUpdateSchema, body, 'update');
  return saveDatafeed(context, id, (record) => {
    requireStoppedDatafeed(record, 'update the datafeed');
    const before = datafeedOf(record);
    const merged = { ...before, ...update };
    if (Object.keys(merged.aggregations ?? {}).length === 0) delete merged.aggregations;
    return attached(record.definition.job, before.datafeed_id, merged);
  });
}
