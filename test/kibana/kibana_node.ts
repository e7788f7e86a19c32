import { spawn } from 'node:child_process';
import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { eventually } from '../support/http';
import { freePort } from '../support/programs';

const BASE_PATH = '/under/here';
const START_MS = 480_000;

/** A Kibana process on loopback, under a base path, with its folder's settings otherwise. */
export class KibanaNode {
  url = '';
  log = '';
  private process?: ChildProcess;
  private readonly data = mkdtempSync(join(tmpdir(), 'tidemark-kibana-'));

  /** `settings` gives those under `tidemark`. */
  constructor(
    private readonly folder: string,
    private readonly settings = () => ({}),
  ) {}

  async start() {
    const port = await freePort();
    const overrides = join(this.data, 'kibana.yml');
    writeFileSync(
      overrides,
      JSON.stringify({
        server: { host: '127.0.0.1', port, basePath: BASE_PATH, rewriteBasePath: true },
        path: { data: this.data },
        tidemark: this.settings(),
      }),
    );
    const configs = ['-c', join(this.folder, 'config', 'kibana.yml'), '-c', overrides];
    const child = spawn(join(this.folder, 'bin', 'kibana'), ['--allow-root', ...configs], {
      env: { ...process.env, ELASTIC_APM_ACTIVE: 'false' },
    });
    this.process = child;
    const logged = this.log.length;
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (t) => (this.log += t));
    await eventually(() => {
      if (child.exitCode === null)
        expect(this.log.slice(logged)).toMatch(/Kibana is now available/);
    }, START_MS);
    if (child.exitCode !== null) throw new Error(`Kibana did not start:\n${this.log.slice(-3000)}`);
    this.url = `http://127.0.0.1:${port}${BASE_PATH}`;
    return this;
  }

  async stop(signal: NodeJS.Signals = 'SIGTERM') {
    const child = this.process;
    if (!child || child.exitCode !== null || child.signalCode !== null) return;
    child.kill(signal);
    await once(child, 'exit');
  }

  /** Fails if the plugin or its tasks logged an error: those are bugs. */
  async close() {
    await this.stop();
    rmSync(this.data, { recursive: true });
    const errors = this.log.split('\n').filter((line) => /\[ERROR\].*tidemark/i.test(line));
    // Kibana itself complains when a rule is deleted just as its turn comes.
    expect(errors.filter((line) => !/Saved object \[alert\/.*not found/.test(line))).toEqual([]);
  }
}
