import { chmod, mkdir, mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { MINUTE } from '../../common/duration';
import { ensureDistribution } from './distribution';
import { findJava } from './java';
import { launch, logFileIn, portsFileIn, type Tuning } from './launch';
import { isLocked, lock } from './lock';
import { nodeFolderIn, prepareNodeFolder } from './node_folder';
import type { Supervised } from './supervise';

const START_TIMEOUT = 3 * MINUTE;

export interface SearchNodeOptions extends Tuning {
  dataDir: string;
  onProgress?: (message: string) => void;
  /** Abandons the start. */
  signal?: AbortSignal;
}

export interface SearchNode {
  url: string;
  /** Resolves, with a sentence on why, when the node has ended. */
  ended: Promise<string>;
  stop(): Promise<void>;
}

async function readUrl(folder: string): Promise<string | undefined> {
  const address = (await readFile(portsFileIn(folder), 'utf8').catch(() => '')).trim();
  return address ? `http://${address}` : undefined;
}

/** The node's address, once all its indices can be searched. */
async function readyUrl(folder: string, signal?: AbortSignal): Promise<string | undefined> {
  const url = await readUrl(folder);
  if (!url) return undefined;
  const query = 'wait_for_no_initializing_shards=true&wait_for_events=languid&timeout=2s';
  try {
    const response = await fetch(`${url}/_cluster/health?${query}`, { signal });
    const health = (await response.json()) as { status: string; number_of_in_flight_fetch: number };
    // An index that is lost for good keeps the cluster red, and must not keep the rest closed.
    const settled = health.status !== 'red' || health.number_of_in_flight_fetch === 0;
    return response.ok && settled ? url : undefined;
  } catch {
    return undefined;
  }
}

function explainEnd(server: Supervised, folder: string): string {
  const output = server.output();
  if (/OutOfMemoryError/.test(output)) {
    return 'The local search node ran out of memory: give it more with TIDEMARK_HEAP, such as 4g.';
  }
  const cause = /^(?:Invalid .+|Error occurred .+\n.+|.*StartupException: .+)/m.exec(output)?.[0];
  const detail = cause?.replace(/.*Exception: /, '').replace('\n', ': ');
  return `The local search node stopped${detail ? ` (${detail})` : ''}: see ${logFileIn(folder)}.`;
}

async function waitUntilReady(folder: string, ended: Promise<string>, signal?: AbortSignal) {
  const deadline = Date.now() + START_TIMEOUT;
  while (Date.now() < deadline) {
    const url = await readyUrl(folder, signal);
    if (url) return url;
    const failure = await Promise.race([ended, sleep(100, undefined, { signal })]);
    if (failure) throw new Error(failure);
  }
  throw new Error(`The local search node did not start in time: see ${logFileIn(folder)}.`);
}

/** Starts an OpenSearch node on a free loopback port, downloading it the first time. */
export async function startSearchNode(options: SearchNodeOptions): Promise<SearchNode> {
  const { dataDir, signal, onProgress = () => undefined } = options;
  const java = findJava();
  if (await mkdir(dataDir, { recursive: true })) await chmod(dataDir, 0o755);
  const unlock = await lock(dataDir);
  let server: Supervised | undefined;
  try {
    const home = await ensureDistribution(java, onProgress, signal);
    const folder = await prepareNodeFolder(dataDir, onProgress);
    onProgress(`Starting the search node on Java ${java.version}`);
    const started = (server = await launch(java, home, folder, options));
    const ended = started.exited.then(() => explainEnd(started, folder));
    const url = await waitUntilReady(folder, ended, signal);
    return { url, ended, stop: () => started.stop().finally(unlock) };
  } catch (error) {
    await server?.kill();
    unlock();
    throw error;
  }
}

/** A node whose data is deleted when it stops. */
export async function startTemporarySearchNode(
  options: Omit<SearchNodeOptions, 'dataDir'> = {},
  parent = tmpdir(),
): Promise<SearchNode> {
  const dataDir = await mkdtemp(join(parent, 'tidemark-node-'));
  const remove = () => rm(dataDir, { recursive: true, force: true });
  try {
    await chmod(dataDir, 0o755);
    const node = await startSearchNode({ ...options, dataDir });
    return { ...node, stop: () => node.stop().finally(remove) };
  } catch (error) {
    await remove();
    throw error;
  }
}

/** The address of the node that another process runs in this data directory, if it is up. */
export async function findRunningNode(dataDir: string): Promise<string | undefined> {
  return (await isLocked(dataDir)) ? readyUrl(nodeFolderIn(dataDir)) : undefined;
}
