import { randomBytes } from 'node:crypto';
import { tmpdir } from 'node:os';
import { stringifyJson } from '../../common/json';
import { startServer } from '../../standalone/server';
import type { RunningServer, ServerOptions } from '../../standalone/server';
import { httpClient } from './http';

export const testClusterUrl = () => process.env.TIDEMARK_TEST_CLUSTER!;

interface Options extends Partial<ServerOptions> {
  /** Where the test itself reads and writes. It may hold a user name and password. */
  clusterUrl?: string;
}

/** A standalone server with a store and index names of its own, on the real test cluster. */
export class TestTidemark {
  readonly prefix: string;
  /** What the server logged as errors: these are bugs, and `close` fails on them. */
  readonly errors: string[] = [];
  readonly api = httpClient(() => `${this.url}/api/tidemark`);
  readonly internal = httpClient(() => `${this.url}/internal/tidemark`);
  readonly cluster = httpClient(() => this.clusterUrl);
  private server?: RunningServer;

  constructor(private readonly options: Options = {}) {
    this.prefix = options.settings?.indexPrefix ?? `t${randomBytes(4).toString('hex')}`;
  }

  get clusterUrl() {
    return this.options.clusterUrl ?? testClusterUrl();
  }

  get url() {
    return this.server!.url;
  }

  /** An index or job name that no other test uses. `close` deletes such indices. */
  name(suffix: string) {
    return `${this.prefix}-${suffix}`;
  }

  async start(overrides: Partial<ServerOptions> = {}) {
    this.server = await startServer({
      host: '127.0.0.1',
      port: 0,
      connection: { url: this.clusterUrl },
      dataDir: tmpdir(),
      encryptionKey: this.prefix.repeat(4),
      logger: { info() {}, warn() {}, error: (message) => this.errors.push(message) },
      ...this.options,
      ...overrides,
      settings: {
        indexPrefix: this.prefix,
        retryDelayMs: 20,
        ...this.options.settings,
        ...overrides.settings,
      },
    });
    return this;
  }

  async stop() {
    await this.server?.stop();
    this.server = undefined;
  }

  async restart() {
    await this.stop();
    await this.start();
  }

  /** Creates an index from `{ field: type or mapping }`, fills it, and returns its full name. */
  async createIndex(suffix: string, fields: Record<string, any>, documents: object[] = []) {
    const properties = Object.fromEntries(
      Object.entries(fields).map(([name, type]) => [
        name,
        typeof type === 'string' ? { type } : type,
      ]),
    );
    const index = this.name(suffix);
    const settings = { number_of_replicas: 0, 'translog.durability': 'async' };
    await this.cluster.put(`/${index}`, { settings, mappings: { properties } });
    await this.addDocuments(index, documents);
    return index;
  }

  /** Indexes and refreshes. A document's `_id` becomes its id. */
  async addDocuments(index: string, documents: any[]) {
    for (let from = 0; from < documents.length; from += 20_000) {
      const lines = documents
        .slice(from, from + 20_000)
        .map(
          ({ _id, ...rest }) => `${stringifyJson({ index: { _id } })}\n${stringifyJson(rest)}\n`,
        );
      const query = 'refresh=true&filter_path=errors,items.*.error';
      const { errors, items } = await this.cluster.post(`/${index}/_bulk?${query}`, lines.join(''));
      if (errors) throw new Error(`Could not index: ${stringifyJson(items[0])}`);
    }
  }

  async close() {
    await this.stop();
    const pattern = `${this.prefix}*,.${this.prefix}*`;
    const { indices } = await this.cluster.get(`/_resolve/index/${pattern}?expand_wildcards=all`);
    const names = indices.map(({ name }: { name: string }) => name);
    while (names.length > 0) await this.cluster.delete(`/${names.splice(0, 50).join(',')}`);
    if (this.errors.length > 0) throw new Error(`The server logged:\n${this.errors.join('\n')}`);
  }
}

/** A server for the enclosing suite. */
export function useTidemark(options: Options = {}) {
  const tidemark = new TestTidemark(options);
  beforeAll(() => tidemark.start());
  afterAll(() => tidemark.close());
  return tidemark;
}
