import { fork } from 'node:child_process';
import type { ChildProcess } from 'node:child_process';
import { subscribe } from 'node:diagnostics_channel';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { startServer } from '../../standalone/server';

const FLAG = '--server-process';
const SAMPLE_MS = 100;

/** Each but `rss` covers the time since the last reading. */
export interface Reading {
  longestStallMs: number;
  /** Sent to the index of models. */
  writtenBytes: number;
  rss: number;
  peakRss: number;
  cpuSeconds: number;
}

/** A server in a process of its own, whose memory and event loop are nobody else's. */
export class ServerProcess {
  url = '';
  private child?: ChildProcess;

  constructor(
    private readonly clusterUrl: string,
    private readonly indexPrefix: string,
  ) {}

  async start(): Promise<void> {
    this.child = fork(__filename, [FLAG, this.clusterUrl, this.indexPrefix], {
      execArgv: [],
    });
    [this.url] = await once(this.child, 'message');
  }

  async read(): Promise<Reading> {
    if (!this.child) throw new Error('The server has not been started');
    this.child.send('read');
    return (await once(this.child, 'message'))[0];
  }

  async kill(): Promise<void> {
    if (this.child?.kill('SIGKILL')) await once(this.child, 'exit');
  }
}

export const isServerProcess = process.argv[2] === FLAG;

/** What a benchmark's bundle does when `ServerProcess` has started it. */
export async function serveForParent(): Promise<void> {
  const [url = '', indexPrefix = ''] = process.argv.slice(3);
  const server = await startServer({
    host: '127.0.0.1',
    port: 0,
    connection: { url },
    dataDir: tmpdir(),
    encryptionKey: indexPrefix.repeat(3),
    settings: { indexPrefix },
    logger: { info() {}, warn: console.error, error: console.error },
  });
  let [writtenBytes, peakRss, cpu] = [0, 0, process.cpuUsage()];
  subscribe('undici:request:create', (message) => {
    const { request } = message as { request: { path: string; body?: { length: number } } };
    if (/-models-.*_bulk/.test(request.path)) writtenBytes += request.body?.length ?? 0;
  });
  setInterval(() => (peakRss = Math.max(peakRss, process.memoryUsage.rss())), SAMPLE_MS);
  const stalls = monitorEventLoopDelay({ resolution: 5 });
  stalls.enable();
  process.on('disconnect', () => process.exit());
  process.on('message', () => {
    const { user, system } = process.cpuUsage(cpu);
    const [rss, cpuSeconds] = [process.memoryUsage.rss(), (user + system) / 1e6];
    const longestStallMs = stalls.max / 1e6;
    process.send?.({ longestStallMs, writtenBytes, rss, peakRss, cpuSeconds } satisfies Reading);
    [writtenBytes, peakRss, cpu] = [0, 0, process.cpuUsage()];
    stalls.reset();
  });
  process.send?.(server.url);
}
