import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { startFaultProxy } from '../../support/fault_proxy';
import { httpClient } from '../../support/http';

/** A server in a process of its own, behind a fault proxy. What it logs as bugs goes to `errors`. */
export async function startServerProcess(
  clusterUrl: string,
  settings: object,
  errors: string[],
  channels = {},
) {
  const folder = mkdtempSync(join(tmpdir(), 'tidemark-server-'));
  const outfile = join(folder, 'server.js');
  const entryPoints = [join(__dirname, 'server_main.ts')];
  buildSync({ entryPoints, outfile, bundle: true, platform: 'node' });
  const proxy = await startFaultProxy(clusterUrl);
  const { username, password } = new URL(clusterUrl);
  const connection = { url: Object.assign(new URL(proxy.url), { username, password }).href };
  let child;
  let exited;
  let url;

  async function tell(...command: unknown[]) {
    child.send(command);
    const [answer] = await Promise.race([once(child, 'message'), exited]);
    if (!Array.isArray(answer)) throw new Error(`The server exited:\n${errors.join('\n')}`);
    return answer[0];
  }

  /** `now` sets the server's clock. */
  async function start(now?: number) {
    if (!child) {
      child = fork(outfile, [JSON.stringify({ connection, settings, channels })], {
        execArgv: [],
        silent: true,
      });
      child.stderr.on('data', (text) => errors.push(String(text)));
      exited = once(child, 'exit');
    }
    url = await tell('start', now);
  }

  async function kill() {
    child?.kill('SIGKILL');
    await exited;
    child = undefined;
  }

  await start();
  return {
    proxy,
    start,
    /** Shuts the server down, but keeps its process for the next start. */
    stop: async () => child && tell('stop'),
    kill,
    signal: (name) => child.kill(name),
    skip: (ms: number) => tell('skip', ms),
    api: httpClient(() => `${url}/api/tidemark`),
    async close() {
      await kill();
      await proxy.close();
      rmSync(folder, { recursive: true });
    },
  };
}

export type ServerProcess = Awaited<ReturnType<typeof startServerProcess>>;
