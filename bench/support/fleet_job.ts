import { setTimeout as sleep } from 'node:timers/promises';
import type {
  AnomalyJob,
  DatafeedStatsResponse,
  JobStats,
  JobStatsResponse,
} from '../../common/anomaly/api';
import { PUBLIC_API } from '../../common/api_paths';
import { MINUTE } from '../../common/duration';
import { unpack } from '../../server/anomaly/model/packing';
import type { Packed } from '../../server/anomaly/model/packing';
import { scrollHits, search } from '../../server/cluster/search';
import type { HttpMethod } from '../../server/ports';
import { call } from './harness';
import type { Harness } from './harness';
import { ServerProcess } from './server_process';
import type { Workload } from './workload';

const POLL_MS = 200;
const JOB = '/_ml/anomaly_detectors/fleet';
const DATAFEED = '/_ml/datafeeds/fleet';

/** `mean(value)` for each host, in buckets of a minute, alone on a server. */
export class FleetJob {
  readonly server: ServerProcess;
  private readonly prefix: string;
  private delay = 0;

  constructor(
    private readonly harness: Harness,
    private readonly workload: Workload,
  ) {
    this.prefix = harness.name('fleet');
    this.server = new ServerProcess(harness.clusterUrl, this.prefix);
  }

  /** The time that the job's searches have reached. */
  get present(): number {
    return Date.now() - this.delay;
  }

  /** A query delay puts the present that far into the workload, whose rest then arrives in real time. */
  async create(minutesOfHistory: number): Promise<void> {
    this.delay = Date.now() - this.workload.from - minutesOfHistory * MINUTE;
    await this.api('PUT', JOB, {
      analysis_config: {
        bucket_span: '1m',
        detectors: [{ function: 'mean', field_name: 'value', partition_field_name: 'host' }],
      },
      analysis_limits: { model_memory_limit: '3gb' },
      data_description: { time_field: 'timestamp' },
      datafeed_config: {
        indices: [this.workload.index],
        frequency: '10s',
        query_delay: `${this.delay}ms`,
      },
    });
    await this.api('POST', `${JOB}/_open`);
  }

  start(end?: number) {
    return this.api('POST', `${DATAFEED}/_start`, { end });
  }

  async stats(): Promise<JobStats> {
    const [stats] = (await this.api<JobStatsResponse>('GET', `${JOB}/_stats`)).jobs;
    if (stats?.health.status !== 'green') throw new Error(JSON.stringify(stats?.health));
    return stats;
  }

  async until(isReached: (stats: JobStats) => boolean | Promise<boolean>): Promise<JobStats> {
    for (;;) {
      const stats = await this.stats();
      if (await isReached(stats)) return stats;
      await sleep(POLL_MS);
    }
  }

  /** A job takes one when it has caught up. */
  async hasSnapshot(): Promise<boolean> {
    return (
      (await this.api<{ jobs: AnomalyJob[] }>('GET', JOB)).jobs[0]?.model_snapshot_id !== undefined
    );
  }

  async readUntil(): Promise<number> {
    const { datafeeds } = await this.api<DatafeedStatsResponse>('GET', `${DATAFEED}/_stats`);
    return datafeeds[0]?.read_until ?? 0;
  }

  /** The newest state in the index, which must be a whole model: as text, and as it is stored. */
  async modelSize(): Promise<{ text: number; stored: number }> {
    const { cluster } = this.harness;
    const index = `${this.prefix}-models-shared`;
    const newest = { size: 1, sort: { generation: 'desc' }, _source: ['state_id'] };
    const [hit] = (await search(cluster, index, newest)).hits.hits;
    const chunks = { size: 10, query: { term: { state_id: hit?._source?.state_id } } };
    const size = { text: 0, stored: 0 };
    for await (const hits of scrollHits<Packed>(cluster, index, chunks)) {
      for (const chunk of hits.flatMap(({ _source }) => _source ?? [])) {
        size.text += unpack(chunk).length;
        size.stored += chunk.text.length;
      }
    }
    return size;
  }

  private api<T>(method: HttpMethod, route: string, body?: unknown) {
    return call<T>(this.server.url + PUBLIC_API + route, method, body);
  }
}
