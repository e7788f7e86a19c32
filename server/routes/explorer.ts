import * as z from 'zod';
import {
  anomalyRequestSchema,
  entityValuesRequestSchema,
  jobListSchema,
  lanesRequestSchema,
  recordsRequestSchema,
  rulePreviewRequestSchema,
  scopeSchema,
  seriesRequestSchema,
  seriesSpanSchema,
} from '../../common/anomaly/explorer_requests';
import { jsonObjectSchema } from '../../common/schema';
import * as reader from '../anomaly/results/reader';
import {
  bucketOptions,
  categoryOptions,
  influencerOptions,
  overallBucketOptions,
  readOptions,
  recordOptions,
} from '../anomaly/results/reader/options';
import type { ResultsSearch } from '../anomaly/results/reader/results_search';
import type { RequestContext } from '../request_context';
import { route } from './route';
import type { Route } from './route';

const RESULTS = '/_ml/anomaly_detectors/{job_id}/results';

/** One of Elasticsearch's routes, whose options may come in the path, query string or body. */
const publicRoute = <Options>(
  endings: string[],
  schema: z.ZodType<Options>,
  read: (results: ResultsSearch, options: Options) => Promise<unknown>,
  find: (
    context: RequestContext,
    id: string,
    options: Options,
  ) => Promise<ResultsSearch> = reader.resultsOfJob,
) =>
  route({
    method: ['GET', 'POST'],
    path: endings.map((ending) => `${RESULTS}/${ending}` as const),
    privilege: 'read',
    query: jsonObjectSchema,
    body: jsonObjectSchema,
    async handler(context, { params: { job_id, ...inPath }, query, body }) {
      const options = readOptions(schema, [inPath, query, body]);
      return read(await find(context, job_id, options), options);
    },
  });

/** A route of the result pages, over the jobs that its body names. */
const pageRoute = <Body extends { jobs: string[] } | { job_id: string }>(
  name: string,
  schema: z.ZodType<Body>,
  read: (results: ResultsSearch, body: Body) => Promise<unknown>,
) =>
  route({
    method: 'POST',
    path: `/anomaly/results/${name}`,
    internal: true,
    privilege: 'read',
    body: schema,
    async handler(context, { body }) {
      const results = await ('jobs' in body
        ? reader.resultsOfJobs(context, body.jobs)
        : reader.resultsOfJob(context, body.job_id));
      return read(results, body);
    },
  });

const size = z.int().min(1).max(24).default(6);
const jobs = z.strictObject({ jobs: jobListSchema.default(['_all']) });

export const explorerRoutes: Route[] = [
  publicRoute(['buckets', 'buckets/{timestamp}'], bucketOptions, reader.getBuckets),
  publicRoute(['records'], recordOptions, reader.getRecords),
  publicRoute(['influencers'], influencerOptions, reader.getInfluencers),
  publicRoute(['categories', 'categories/{category_id}'], categoryOptions, reader.getCategories),
  publicRoute(
    ['overall_buckets'],
    overallBucketOptions,
    reader.getOverallBuckets,
    (context, names, options) =>
      reader.resultsOfJobs(context, [names], options.allow_no_match ?? options.allow_no_jobs),
  ),

  pageRoute('_jobs', jobs, async (results) => ({
    jobs: results.jobs.map(reader.toExplorerJob),
    span: await reader.getResultSpan(results),
  })),
  pageRoute('_lanes', lanesRequestSchema, reader.getLanes),
  pageRoute('_influencers', scopeSchema, reader.getTopInfluencers),
  pageRoute('_anomalies', recordsRequestSchema, reader.getAnomalies),
  pageRoute('_anomaly', anomalyRequestSchema, reader.getAnomaly),
  pageRoute('_worst_series', scopeSchema.safeExtend({ size }), reader.getWorstSeries),
  pageRoute('_recent', jobs.extend({ size }), reader.getRecentAnomalies),
  pageRoute('_series', seriesRequestSchema, reader.getSeries),
  pageRoute('_entity_values', entityValuesRequestSchema, reader.getEntityValues),
  pageRoute('_documents', seriesSpanSchema, reader.getSourceDocuments),
  pageRoute('_rule_preview', rulePreviewRequestSchema, reader.previewRule),
];
