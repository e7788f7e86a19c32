import type { estypes } from '@elastic/elasticsearch';
import { datafeedConfigSchema } from '../../../common/anomaly/datafeed_config';
import { badRequest } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import { validate } from '../../../common/schema';
import type { RequestContext } from '../../request_context';
import { checkDatafeedFitsJob } from '../datafeed/datafeed_rules';
import { previewDatafeed } from '../datafeed/preview';
import { resolveJob } from '../job_lookup';
import { exportJob } from '../service';
import { estimateBucketSpan, typicalSeries } from './bucket_span';
import { findDataSpan, openSource, readDraft } from './draft';

export { backtest } from './backtest';
export { estimateModelMemory } from './memory_estimate';
export { validateDraft } from './validation';

export async function suggestBucketSpan({ cluster }: RequestContext, body: JsonObject) {
  const draft = readDraft(body);
  const source = await openSource(cluster, draft);
  const span = await findDataSpan(source, draft);
  if (!span) throw badRequest('No document in the time range matches the datafeed');
  return estimateBucketSpan(draft.job, await typicalSeries(draft.job, source, span), span);
}

/** Previews an unsaved datafeed, for an unsaved job or for the saved one that it names. */
export async function previewDraft(
  context: RequestContext,
  body: JsonObject,
): Promise<estypes.MlPreviewDatafeedResponse<JsonObject>> {
  const jobId = (body.datafeed_config as JsonObject | undefined)?.job_id;
  const saved =
    !body.job_config && typeof jobId === 'string' && (await resolveJob(context, jobId)).job;
  const draft = readDraft(saved ? { ...body, job_config: exportJob(saved) } : body);
  const datafeed = validate(datafeedConfigSchema, draft.datafeed, 'datafeed_config');
  checkDatafeedFitsJob(draft.job, datafeed);
  return previewDatafeed(context.cluster, draft.job, datafeed, draft);
}
