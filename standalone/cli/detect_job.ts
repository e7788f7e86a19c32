import * as z from 'zod';
import { GENERATED_JOB_FIELDS, jobConfigSchema } from '../../common/anomaly/job_config';
import type { JobConfig } from '../../common/anomaly/job_config';
import {
  referencedFilterIds,
  type RuleFilter,
  type ScheduledEvent,
} from '../../common/anomaly/rules';
import { badRequest } from '../../common/errors';
import { isJsonObject, type JsonObject } from '../../common/json';
import { validate } from '../../common/schema';
import { timeParser } from '../../common/upload/times';
import { readJsonFile } from '../../server/upload/open_file';

export interface JobFiles {
  job: string;
  filters?: string;
  events?: string;
}

export interface DetectJob {
  job: JobConfig & { job_id: string };
  /** Undefined if the file's times are to be recognised by their look. */
  timeFormat?: string;
  filters: RuleFilter[];
  events: ScheduledEvent[];
  notices: string[];
}

const DEFAULT_JOB_ID = 'detect';

const filtersSchema = z.array(
  z.strictObject({
    filter_id: z.string(),
    description: z.string().optional(),
    items: z.array(z.union([z.string(), z.number().transform(String)])).default([]),
  }),
);

const eventTimeSchema = z
  .union([z.string(), z.number()])
  .transform((value) => timeParser('auto')(value))
  .refine(Number.isFinite, 'must be a date, or epoch seconds or milliseconds');

const eventsSchema = z.array(
  z
    .strictObject({
      description: z.string(),
      start_time: eventTimeSchema,
      end_time: eventTimeSchema,
      skip_result: z.boolean().optional(),
      skip_model_update: z.boolean().optional(),
      calendar_id: z.string().optional(),
      event_id: z.string().optional(),
    })
    .refine((event) => event.end_time > event.start_time, 'end_time must be after start_time'),
);

/** The items of a list, of an API's answer that holds the list under `key`, or the one item. */
function listIn(content: unknown, key: string): unknown[] {
  const list = isJsonObject(content) && key in content ? content[key] : content;
  return list === undefined ? [] : [list].flat();
}

/** The one job in a file, which may be as the API or Kibana exports it. */
function jobIn(content: unknown, path: string): JsonObject {
  const jobs = listIn(content, 'jobs');
  const [first] = jobs;
  if (jobs.length !== 1 || !isJsonObject(first)) {
    throw badRequest(`${path} must hold one job, as a JSON object.`);
  }
  return isJsonObject(first.job) ? { ...first.job, datafeed_config: first.datafeed } : first;
}

function datafeedNotices(datafeed: unknown): string[] {
  if (!isJsonObject(datafeed)) return [];
  const shaping = ['query', 'aggregations', 'aggs', 'runtime_mappings', 'script_fields'].filter(
    (option) =>
      datafeed[option] && !/^{("match_all":{[^{}]*})?}$/.test(JSON.stringify(datafeed[option])),
  );
  if (shaping.length === 0) return [];
  return [
    `Every row of the file is read as it is, without the datafeed's ${shaping.join(' and ')}.`,
  ];
}

const readList = async (inJob: unknown, path: string | undefined, key: string) => [
  ...listIn(inJob, key),
  ...(path === undefined ? [] : listIn(await readJsonFile(path), key)),
];

export async function readJob(files: JobFiles): Promise<DetectJob> {
  const written = jobIn(await readJsonFile(files.job), files.job);
  const { datafeed_config: datafeed, filters: ownFilters, events: ownEvents, ...rest } = written;
  const options = Object.entries(rest).filter(([key]) => !GENERATED_JOB_FIELDS.includes(key));
  const config = validate(
    jobConfigSchema,
    { data_description: {}, ...Object.fromEntries(options) },
    'job',
  );

  const lists = {
    filters: await readList(ownFilters, files.filters, 'filters'),
    events: await readList(ownEvents, files.events, 'events'),
  };
  const listsSchema = z.object({ filters: filtersSchema, events: eventsSchema });
  const { filters, events } = validate(listsSchema, lists, 'filters and events');
  const absent = referencedFilterIds(config.analysis_config.detectors).filter(
    (id) => !filters.some(({ filter_id }) => filter_id === id),
  );
  if (absent.length > 0) {
    throw badRequest(
      `The job's rules name the filter [${absent.join('], [')}]: give it with --filters.`,
    );
  }

  // A cluster writes epoch_ms into every job that has a datafeed, whatever its data looks like.
  const isExported = datafeed !== undefined || options.length < Object.keys(rest).length;
  const { time_format: format } = config.data_description;
  const isNamed = isJsonObject(rest.data_description) && 'time_format' in rest.data_description;
  return {
    job: { ...config, job_id: config.job_id ?? DEFAULT_JOB_ID },
    timeFormat: isNamed && !(isExported && format === 'epoch_ms') ? format : undefined,
    filters,
    events,
    notices: datafeedNotices(datafeed),
  };
}
