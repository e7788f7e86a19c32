import { readFileSync } from 'node:fs';
import Papa from 'papaparse';
import { HOUR } from '../../common/duration';
import { RESULTS_INDEX_DEFINITION } from '../../server/anomaly/results/results_index';
import { sharedPath } from './shared_data';
import type { TestTidemark } from './tidemark';

const T0 = Date.UTC(2024, 2, 4);
export const at = (hours: number) => T0 + hours * HOUR;

const readLines = (...path: string[]): any[] =>
  readFileSync(sharedPath(...path), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

export const elasticResults = (name: string) => readLines('data/elastic-results', `${name}.ndjson`);

export const elasticJob = (name: string) =>
  JSON.parse(readFileSync(sharedPath('data/elastic-results', `${name}.job.json`), 'utf8'));

/** Creates a job that never runs, and stores results as if it had written them. */
export async function addJobWithResults(
  tidemark: TestTidemark,
  id: string,
  job: object,
  results: object[],
) {
  const body = { data_description: { time_field: 'time' }, ...job };
  await tidemark.api.put(`/_ml/anomaly_detectors/${id}?runner=tidemark`, body);
  const index = tidemark.name('anomalies-shared');
  await tidemark.cluster.send('PUT', `/${index}`, RESULTS_INDEX_DEFINITION);
  await tidemark.addDocuments(
    index,
    results.map((result) => ({ ...result, job_id: id })),
  );
}

const addWebLogs = (tidemark: TestTidemark) =>
  tidemark.createIndex(
    'weblogs',
    {
      time: { type: 'date', format: 'dd/MMM/yyyy:HH:mm:ss Z' },
      remote_ip: 'ip',
      path: { type: 'text', fields: { keyword: { type: 'keyword' } } },
      response: 'integer',
      bytes: 'long',
    },
    readLines('data/weblogs/access.ndjson'),
  );

function addTaxiRides(tidemark: TestTidemark) {
  const csv = readFileSync(sharedPath('data/nab/realKnownCause/nyc_taxi.csv'), 'utf8');
  const { data } = Papa.parse<object>(csv, { header: true, skipEmptyLines: true });
  const timestamp = { type: 'date', format: 'yyyy-MM-dd HH:mm:ss' };
  return tidemark.createIndex('taxi', { timestamp, value: 'long' }, data);
}

/** The jobs `weblogs` and `nyc-taxi`, with their sources and what Elastic's engine found in them. */
export async function addElasticJobs(tidemark: TestTidemark) {
  const sources = { weblogs: await addWebLogs(tidemark), 'nyc-taxi': await addTaxiRides(tidemark) };
  for (const [name, index] of Object.entries(sources)) {
    const job = { ...elasticJob(name), datafeed_config: { indices: [index] } };
    await addJobWithResults(tidemark, name, job, elasticResults(name));
  }
}

/** Results of a job with buckets of an hour, counted from `T0`. */

const timed = (hour: number) => ({ timestamp: at(hour), bucket_span: 3600, is_interim: false });

export const bucket = (hour: number, score = 0, rest: object = {}) => ({
  ...timed(hour),
  result_type: 'bucket',
  anomaly_score: score,
  initial_anomaly_score: score,
  event_count: 1,
  ...rest,
});

export const record = (hour: number, score: number, rest: object = {}) => ({
  ...timed(hour),
  result_type: 'record',
  detector_index: 0,
  function: 'count',
  function_description: 'count',
  record_score: score,
  initial_record_score: score,
  probability: 0.001,
  multi_bucket_impact: -5,
  actual: [30],
  typical: [10],
  ...rest,
});

export const influencer = (hour: number, score: number, field: string, value: string) => ({
  ...timed(hour),
  result_type: 'influencer',
  influencer_field_name: field,
  influencer_field_value: value,
  influencer_score: score,
  initial_influencer_score: score,
  probability: 0.001,
});

/** The fields of a record about one host, which is also its influencer. */
export const onHost = (host: string) => ({
  partition_field_name: 'host',
  partition_field_value: host,
  influencers: [{ influencer_field_name: 'host', influencer_field_values: [host] }],
});

export const ODD_HOSTS = ['', 'a\\b', 'x"y', '0', '<b>=1+1</b>', '__proto__'];

/** Two days of one document an hour per odd host. At 10:00 all burst, the first ones the most. */
export async function addOddHostsJob(tidemark: TestTidemark, id = 'odd', hosts = ODD_HOSTS) {
  const hours = [...Array(48).keys()];
  const documents = hours.flatMap((hour) =>
    hosts.flatMap((host, rank) =>
      Array(hour === 10 ? 30 - rank : 1).fill({ time: at(hour), host }),
    ),
  );
  const index = await tidemark.createIndex(id, { time: 'date', host: 'keyword' }, documents);
  const analysis_config = {
    bucket_span: '1h',
    detectors: [{ function: 'count', partition_field_name: 'host' }],
    influencers: ['host'],
  };
  await addJobWithResults(
    tidemark,
    id,
    { analysis_config, datafeed_config: { indices: [index] } },
    [
      ...hours.map((hour) => bucket(hour, hour === 10 ? 90 : 0)),
      ...hosts.flatMap((host, rank) => [
        record(10, 90 - rank, { ...onHost(host), actual: [30 - rank], typical: [1] }),
        influencer(10, 80 - rank, 'host', host),
      ]),
    ],
  );
}
