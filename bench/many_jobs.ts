// How the server answers while 200 jobs of all three kinds run, each looking for new data every 10 s.
// Usage: npm run bench -- many_jobs [KIBANA_URL], with that Kibana's cluster in TIDEMARK_TEST_CLUSTER
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import type { DatafeedStatsResponse } from '../common/anomaly/api';
import { PUBLIC_API } from '../common/api_paths';
import { DAY, MINUTE, SECOND } from '../common/duration';
import { bulkWrite } from '../server/cluster/bulk';
import { ensureIndex } from '../server/cluster/indices';
import { report } from './support/figures';
import { call, secondsFor, withHarness } from './support/harness';
import type { Harness } from './support/harness';

const JOBS = 200;
const MEASURED_MS = MINUTE;
const HOSTS = 5;
const KIBANA = process.argv[2];
const JOB_PATHS = ['/_ml/anomaly_detectors', '/_rollup/job', '/_transform'];
const LISTS = ['/_ml/anomaly_detectors/_stats', '/_rollup/job/_all', '/_transform/_stats'];

function* samples(from: number, to: number, apart: number) {
  for (let time = from; time < to; time += apart) {
    for (let host = 0; host < HOSTS; host++) {
      yield {
        id: `${time}-${host}`,
        document: { time, host: `host-${host}`, value: (time / apart) % 17 },
      };
    }
  }
}

const STARTERS = [
  async ({ api }: Harness, id: string, index: string) => {
    await api('PUT', `/_ml/anomaly_detectors/${id}?runner=tidemark`, {
      analysis_config: {
        bucket_span: '5m',
        detectors: [{ function: 'mean', field_name: 'value', by_field_name: 'host' }],
      },
      data_description: { time_field: 'time' },
      datafeed_config: { indices: [index], frequency: '10s', query_delay: '5s' },
    });
    await api('POST', `/_ml/anomaly_detectors/${id}/_open`);
    await api('POST', `/_ml/datafeeds/${id}/_start`);
  },
  async ({ api }: Harness, id: string, index: string) => {
    await api('PUT', `/_rollup/job/${id}?runner=tidemark`, {
      index_pattern: index,
      rollup_index: id,
      cron: '*/10 * * * * ?',
      page_size: 1000,
      groups: {
        date_histogram: { field: 'time', fixed_interval: '1m', delay: '5s' },
        terms: { fields: ['host'] },
      },
      metrics: [{ field: 'value', metrics: ['avg'] }],
    });
    await api('POST', `/_rollup/job/${id}/_start`);
  },
  async ({ api }: Harness, id: string, index: string) => {
    await api('PUT', `/_transform/${id}?runner=tidemark`, {
      source: { index },
      dest: { index: id },
      frequency: '10s',
      sync: { time: { field: 'time', delay: '5s' } },
      pivot: {
        group_by: { host: { terms: { field: 'host' } } },
        aggs: { peak: { max: { field: 'value' } } },
      },
    });
    await api('POST', `/_transform/${id}/_start`);
  },
];

/** Kibana samples its own event loop, and reports the last five seconds. */
async function kibanaStallMs(): Promise<number> {
  type Status = { metrics: { process: { event_loop_delay_histogram: { max: number } } } };
  const { metrics } = await call<Status>(`${KIBANA}/api/status`, 'GET');
  return metrics.process.event_loop_delay_histogram.max;
}

async function measure({ api, cluster, indexPrefix }: Harness, index: string) {
  const stalls = monitorEventLoopDelay({ resolution: 5 });
  const times: number[] = [];
  let stallInKibana = 0;
  stalls.enable();
  for (const end = Date.now() + MEASURED_MS; Date.now() < end;) {
    await bulkWrite(cluster, index, samples(Date.now() - 1, Date.now(), SECOND));
    for (const list of LISTS) times.push(SECOND * (await secondsFor(() => api('GET', list))));
    if (KIBANA) stallInKibana = Math.max(stallInKibana, await kibanaStallMs());
    await sleep(SECOND / 4);
  }
  stalls.disable();

  // A Kibana may have other jobs.
  const own = `${indexPrefix}*`;
  const lists = [
    `/_ml/anomaly_detectors/${own}/_stats`,
    `/_rollup/job/${own}`,
    `/_transform/${own}/_stats`,
  ];
  const answers = JSON.stringify(await Promise.all(lists.map((list) => api('GET', list))));
  const { datafeeds } = await api<DatafeedStatsResponse>('GET', `/_ml/datafeeds/${own}/_stats`);
  const behind = Date.now() - Math.min(...datafeeds.map(({ read_until = 0 }) => read_until));
  const p95 = times.sort((a, b) => a - b)[Math.floor(times.length * 0.95)] ?? NaN;
  const stall = KIBANA ? stallInKibana : stalls.max / 1e6;
  report('Healthy jobs at the end', `${answers.split('"green"').length - 1} of ${JOBS}`);
  report('The datafeed furthest behind (15 s is on time)', `${(behind / SECOND).toFixed(0)} s`);
  report(`List requests, 95th percentile of ${times.length}`, `${p95.toFixed(0)} ms`);
  report('Longest stall of the event loop', `${stall.toFixed(0)} ms`);
}

void withHarness(async (standalone) => {
  const inKibana: Harness['api'] = (method, route, body) =>
    call(KIBANA + PUBLIC_API + route, method, body);
  const harness = KIBANA ? { ...standalone, api: inKibana } : standalone;
  const { cluster, name } = harness;
  const index = name('metrics');
  const properties = {
    time: { type: 'date' },
    host: { type: 'keyword' },
    value: { type: 'double' },
  };
  await ensureIndex(cluster, index, { mappings: { properties } });
  await bulkWrite(cluster, index, samples(Date.now() - DAY, Date.now(), MINUTE), { refresh: true });
  const ids = Array.from({ length: JOBS }, () => name('job'));
  const limit = pLimit(KIBANA ? 8 : 1);
  const forEachJob = (act: (id: string, kind: number) => unknown) =>
    Promise.all(ids.map((id, n) => limit(() => act(id, n % STARTERS.length))));
  try {
    await forEachJob((id, kind) => STARTERS[kind]?.(harness, id, index));
    await measure(harness, index);
  } finally {
    const remove = (id: string, kind: number) =>
      inKibana('DELETE', `${JOB_PATHS[kind]}/${id}?force=true`).catch(console.error);
    if (KIBANA) await forEachJob(remove);
  }
});
