import type { estypes } from '@elastic/elasticsearch';
import * as z from 'zod';
import { analysisConfigSchema, CATEGORY_FIELD } from '../../../common/anomaly/job_config';
import type { AnalysisConfig } from '../../../common/anomaly/job_config';
import { MEGABYTE } from '../../../common/bytes';
import { badRequest } from '../../../common/errors';
import type { Runner } from '../../../common/jobs';
import type { JsonObject } from '../../../common/json';
import { validate } from '../../../common/schema';
import { path } from '../../cluster/path';
import { selectRunner } from '../../jobs/runner_selection';
import type { RequestContext } from '../../request_context';
import { estimateModelBytes } from '../detection';

/** Leaves a small job room for values that are yet to appear. */
const LEAST_MEGABYTES = 10;
/** Nobody can count categories before the job has found them. */
const ASSUMED_CATEGORIES = 500;

const cardinalities = z.record(z.string(), z.int().nonnegative());

const requestSchema = z.strictObject({
  analysis_config: analysisConfigSchema,
  overall_cardinality: cardinalities.default({}),
  max_bucket_cardinality: cardinalities.optional(),
});

export function estimateMemory(
  analysis_config: AnalysisConfig,
  cardinalityOf: (field: string) => number,
) {
  const bytes = estimateModelBytes({ analysis_config }, (field) =>
    field === CATEGORY_FIELD ? ASSUMED_CATEGORIES : cardinalityOf(field),
  );
  return `${Math.max(Math.ceil(bytes / MEGABYTE), LEAST_MEGABYTES)}mb`;
}

export async function estimateModelMemory(
  context: RequestContext,
  body: JsonObject,
  runner?: Runner,
): Promise<estypes.MlEstimateModelMemoryResponse> {
  const { anomaly } = (await context.cluster.status()).features;
  if (selectRunner(anomaly, runner) === 'elasticsearch') {
    const target = path`/_ml/anomaly_detectors/_estimate_model_memory`;
    return context.cluster.request('POST', target, { body });
  }
  const request = validate(requestSchema, body);
  const counts = new Map(Object.entries(request.overall_cardinality));
  const model_memory_estimate = estimateMemory(request.analysis_config, (field) => {
    const count = counts.get(field);
    if (count === undefined)
      throw badRequest(`[overall_cardinality] must give a number for [${field}]`);
    return count;
  });
  return { model_memory_estimate };
}
