// What 200 idle alerts cost the cluster, and how soon a message follows its bucket's result.
import { subscribe } from 'node:diagnostics_channel';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import chunk from 'lodash/chunk';
import range from 'lodash/range';
import type { AlertEvent } from '../common/alerts/events';
import { MINUTE, SECOND } from '../common/duration';
import { createChannels } from '../server/alerts/channels';
import { bulkWrite } from '../server/cluster/bulk';
import { ensureIndex } from '../server/cluster/indices';
import { path } from '../server/cluster/path';
import { median, report } from './support/figures';
import { waitUntil, withHarness } from './support/harness';
import type { Harness } from './support/harness';

const ALERTS = 200;
const SPAN_MS = 2 * SECOND;
const HISTORY = 500;
const COUNTED_MS = 15 * SECOND;
const SPIKES = 5;
const BUCKETS_BETWEEN_SPIKES = 4;

const arrivals: Array<{ at: number; event: AlertEvent }> = [];
const receiver = createServer(async (request, response) => {
  arrivals.push({ event: (await json(request)) as AlertEvent, at: Date.now() });
  response.end();
});

let requests = 0;

async function requestsPerSecond(): Promise<string> {
  const before = requests;
  await sleep(COUNTED_MS);
  return ((requests - before) / (COUNTED_MS / SECOND)).toFixed(1);
}

const reading = (time: number, host: number, excess = 0) => ({
  id: `${time}-${host}`,
  document: { time, host: `host-${host}`, value: 100 + excess + ((time / SPAN_MS + host) % 7) },
});

async function run({ api, cluster, name, indexPrefix }: Harness) {
  const [index, id] = [name('readings'), name('job')];
  const properties = { time: { type: 'date' }, host: { type: 'keyword' }, value: { type: 'long' } };
  await ensureIndex(cluster, index, { mappings: { properties } });
  const bucketAt = (n: number) => (Math.floor(Date.now() / SPAN_MS) + n) * SPAN_MS;
  const write = (readings: Array<ReturnType<typeof reading>>) =>
    bulkWrite(cluster, index, readings, { refresh: true });
  const times = range(bucketAt(-HISTORY), bucketAt(HISTORY), SPAN_MS);
  await write(times.flatMap((time) => range(SPIKES).map((host) => reading(time, host))));
  await api('PUT', `/_ml/anomaly_detectors/${id}`, {
    analysis_config: {
      bucket_span: '2s',
      detectors: [{ function: 'mean', field_name: 'value', partition_field_name: 'host' }],
    },
    data_description: { time_field: 'time' },
    datafeed_config: { indices: [index], frequency: '2s', query_delay: '0s' },
  });
  await api('POST', `/_ml/anomaly_detectors/${id}/_open`);
  await api('POST', `/_ml/datafeeds/${id}/_start`);
  await sleep(5 * SPAN_MS);
  report('One job with 2 s buckets, no alert: requests a second', await requestsPerSecond());

  const save = (n: number) => {
    const filters = n === 0 ? [] : [{ field: 'host', value: `other-${n}` }];
    const alert = { jobs: [id], channels: ['ops'], min_score: 50, filters };
    return api('PUT', `/_alerts/alert-${n}`, alert);
  };
  for (const some of chunk(range(ALERTS), 25)) await Promise.all(some.map(save));
  await sleep(5 * SPAN_MS);
  report(`The same with ${ALERTS} idle alerts on it`, await requestsPerSecond());

  const spikeAt = (host: number) => bucketAt(2 + host * BUCKETS_BETWEEN_SPIKES);
  await write(range(SPIKES).map((host) => reading(spikeAt(host), host, 1000 * 2 ** host)));
  const opened = () => arrivals.filter(({ event }) => event.event === 'opened');
  const giveUpAt = spikeAt(SPIKES) + MINUTE;
  await waitUntil(async () => opened().length === SPIKES || Date.now() > giveUpAt);
  const delays = [];
  for (const { at, event } of opened()) {
    const filter = [{ term: { result_type: 'bucket' } }, { term: { timestamp: event.started_at } }];
    const { hits } = await cluster.request<{ hits: { hits: Array<{ _source: Written }> } }>(
      'POST',
      path`/${`${indexPrefix}-anomalies-shared`}/_search`,
      { body: { query: { bool: { filter } } } },
    );
    delays.push((at - (hits.hits[0]?._source.written_at ?? NaN)) / SECOND);
  }
  report(`Seconds from result to message, median of ${delays.length}`, median(delays).toFixed(1));
  report('The same, at worst', Math.max(...delays).toFixed(1));
}

interface Written {
  written_at: number;
}

async function main() {
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(receiver.address() as AddressInfo).port}`;
  subscribe('undici:request:create', () => requests++);
  await withHarness(run, { channels: createChannels({ ops: { type: 'webhook', url } }) });
  receiver.close();
}

void main();
