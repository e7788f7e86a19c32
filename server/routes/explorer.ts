import * as z from 'zod';
import {
  anomalyRequestSchema,
  documentsRequestSchema,
  entityValuesRequestSchema,
  jobListSchema,
  lanesRequestSchema,
  recordsRequestSchema,
  rulePreviewRequestSchema,
  scopeSchema,
  seriesRequestSchema,
} from '../../common/anomaly/explorer_requests';
import { incidentsRequestSchema } from '../../common/anomaly/incident_requests';
import { jsonObjectSchema } from '../../common/schema';
import { explainChange, explainRequestSchema } from '../anomaly/explain';
import { findIncidentGroups, findIncidents } from '../anomaly/incidents';
import * as reader from '../anomaly/results/reader';
import {
  bucketOptions,
  categoryOptions,
  incidentOptions,
  influencerOptions,
  overallBucketOptions,
  recordOptions,
} from '../anomaly/results/reader/options';
import { ResultsSearch } from '../anomaly/results/reader/results_search';
import { AnomalyService } from '../anomaly/service';
import type { RequestContext } from '../request_context';
import { readOptions } from './anomaly/options';
import { route } from './route';
import type { Route } from './route';

const RESULTS = '/_ml/anomaly_detectors/{job_id}/results';

interface Chosen {
  jobs?: string[];
  job_id?: string;
  allowNoMatch?: boolean;
  /** Jobs whose results are closed to the caller do not keep the others from being offered. */
  namesOnly?: boolean;
}

/** The only way to results: it passes through the lookup that checks what the caller may see. */
async function resultsOf(
  context: RequestContext,
  { jobs, job_id = '', allowNoMatch, namesOnly }: Chosen,
) {
  const service = new AnomalyService(context);
  const found = jobs
    ? await service.list(jobs.join(','), { allowNoMatch })
    : [await service.get(job_id)];
  if (!namesOnly) await service.requireResults(found);
  return new ResultsSearch(context.cluster, found.map(reader.toReadableJob));
}

/** One of Elasticsearch's routes, whose options may come in the path, query string or body. */
const publicRoute = <Options>(
  endings: string[],
  schema: z.ZodType<Options>,
  read: (results: ResultsSearch, options: Options, context: RequestContext) => Promise<unknown>,
  choose = (job_id: string, _options: Options): Chosen => ({ job_id }),
) =>
  route({
    method: ['GET', 'POST'],
    path: endings.map((ending) => `${RESULTS}/${ending}` as const),
    privilege: 'read',
    query: jsonObjectSchema,
    body: jsonObjectSchema,
    async handler(context, { params: { job_id, ...inPath }, query, body }) {
      const options = readOptions(schema, [inPath, query, body]);
      return read(await resultsOf(context, choose(job_id, options)), options, context);
    },
  });

/** A route of the result pages, over the jobs that its body names. */
const pageRoute = <Body extends { jobs: string[] } | { job_id: string }>(
  name: string,
  schema: z.ZodType<Body>,
  read: (results: ResultsSearch, body: Body, context: RequestContext) => Promise<unknown>,
) =>
  route({
    method: 'POST',
    path: `/anomaly/results/${name}`,
    internal: true,
    privilege: 'read',
    body: schema,
    handler: async (context, { body }) =>
      read(await resultsOf(context, { ...body, namesOnly: name === '_jobs' }), body, context),
  });

const incidentsRoute = (name: string, find: typeof findIncidents | typeof findIncidentGroups) =>
  pageRoute(name, incidentsRequestSchema, (results, body, context) => {
    const { from: start, to: end, min_score: score, offset: from } = body;
    return find(context, results, { ...body, start, end, score, from });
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
    (names, options) => ({
      jobs: [names],
      allowNoMatch: options.allow_no_match ?? options.allow_no_jobs,
    }),
  ),
  publicRoute(
    ['incidents', 'incidents/{incident_id}'],
    incidentOptions,
    (results, options, context) => findIncidents(context, results, options),
    (names, options) => ({ jobs: [names], allowNoMatch: options.allow_no_match }),
  ),
  route({
    method: 'POST',
    path: '/_ml/anomaly_detectors/{job_id}/_explain',
    privilege: 'read',
    body: explainRequestSchema,
    handler: async (context, { params: { job_id }, body }) =>
      explainChange(await resultsOf(context, { job_id }), job_id, body),
  }),

  pageRoute('_jobs', jobs, async (results) => ({
    jobs: results.jobs.map(reader.toExplorerJob),
    span: await reader.getResultSpan(results),
  })),
  pageRoute('_lanes', lanesRequestSchema, reader.getLanes),
  pageRoute('_influencers', scopeSchema, reader.getTopInfluencers),
  pageRoute('_anomalies', recordsRequestSchema, reader.getAnomalies),
  incidentsRoute('_incidents', findIncidents),
  incidentsRoute('_incident_groups', findIncidentGroups),
  pageRoute('_anomaly', anomalyRequestSchema, reader.getAnomaly),
  pageRoute('_worst_series', scopeSchema.safeExtend({ size }), reader.getWorstSeries),
  pageRoute('_recent', jobs.extend({ size }), reader.getRecentAnomalies),
  pageRoute('_series', seriesRequestSchema, reader.getSeries),
  pageRoute('_entity_values', entityValuesRequestSchema, reader.getEntityValues),
  pageRoute('_documents', documentsRequestSchema, reader.getSourceDocuments),
  pageRoute('_rule_preview', rulePreviewRequestSchema, reader.previewRule),
];
