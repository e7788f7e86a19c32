import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { DAY, MINUTE, SECOND } from '../../common/duration';
import type { Cluster } from '../../server/cluster/cluster';
import { ignoreMissing } from '../../server/cluster/errors';
import { refresh } from '../../server/cluster/indices';
import { path } from '../../server/cluster/path';
import { SHARED } from './shared_data';

const GENERATOR = join(SHARED, 'tools', 'workload.mjs');
const BULK_DOCUMENTS = 20_000;
const START = Date.UTC(2024, 0, 1);

const PROPERTIES = {
  timestamp: { type: 'date' },
  host: { type: 'keyword' },
  region: { type: 'keyword' },
  value: { type: 'double' },
};

export interface Workload {
  index: string;
  documents: number;
  from: number;
  until: number;
}

export const hasWorkloads = () => existsSync(GENERATOR);

async function* generateBulks(args: number[]): AsyncGenerator<string> {
  const generator = spawn(process.execPath, [GENERATOR, ...args.map(String)], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  let lines: string[] = [];
  for await (const line of createInterface({ input: generator.stdout })) {
    const [seconds, host, region, value] = line.split(',');
    if (seconds === 'timestamp') continue;
    const document = { timestamp: Number(seconds) * SECOND, host, region, value: Number(value) };
    if (lines.push(`{"index":{}}\n${JSON.stringify(document)}\n`) < BULK_DOCUMENTS) continue;
    yield lines.join('');
    lines = [];
  }
  if (lines.length > 0) yield lines.join('');
}

async function countIn(cluster: Cluster, index: string): Promise<number | undefined> {
  const counted = cluster.request<{ count: number }>('GET', path`/${index}/_count`);
  return (await counted.catch(ignoreMissing))?.count;
}

/** The seeded workload in an index of one shard. The index stays, and later runs use it again. */
export async function loadWorkload(
  cluster: Cluster,
  hosts: number,
  days: number,
  secondsApart: number,
): Promise<Workload> {
  const index = `tidemark-workload-${hosts}-${Number(days.toFixed(4))}-${secondsApart}`;
  const documents = hosts * Math.ceil((days * DAY) / (secondsApart * SECOND));
  const workload = { index, documents, from: START, until: START + Math.round(days * DAY) };
  const existing = await countIn(cluster, index);
  if (existing === documents) return workload;
  if (existing !== undefined) await cluster.request('DELETE', path`/${index}`);
  const settings = { number_of_replicas: 0, refresh_interval: -1, 'translog.durability': 'async' };
  await cluster.request('PUT', path`/${index}`, {
    body: { settings, mappings: { properties: PROPERTIES } },
  });
  for await (const lines of generateBulks([hosts, days, secondsApart])) {
    await cluster.request('POST', path`/${index}/_bulk`, {
      lines,
      query: { filter_path: 'errors' },
    });
  }
  await cluster.request('POST', path`/${index}/_flush`, { timeoutMs: 5 * MINUTE });
  await refresh(cluster, index);
  if ((await countIn(cluster, index)) !== documents) throw new Error(`[${index}] is incomplete`);
  return workload;
}
