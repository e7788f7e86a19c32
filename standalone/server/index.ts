import type { AddressInfo } from 'node:net';
import { isIPv6 } from 'node:net';
import type { FastifyInstance } from 'fastify';
import once from 'lodash/once';
import { badRequest, messageOf } from '../../common/errors';
import type { Channel, Logger } from '../../server/ports';
import { Product } from '../../server/product';
import { DEFAULT_SETTINGS } from '../../server/settings';
import type { Settings } from '../../server/settings';
import { connect } from './connection';
import type { Connection, ConnectionOptions } from './connection';
import { StoredCredentials } from './credentials';
import { readEncryptionKey } from './encryption_key';
import { isLoopback } from './guards';
import { createHttpServer } from './http_server';
import { IndexStore } from './index_store';
import { TimerScheduler } from './timer_scheduler';

export interface ServerOptions {
  host: string;
  port: number;
  connection: ConnectionOptions;
  dataDir: string;
  /** The built pages. Without them only the API is served. */
  publicDir?: string;
  /** Callers must bring their own cluster credentials. */
  requireAuth?: boolean;
  /** Names besides loopback and `host` under which callers reach this server. */
  allowedHosts?: string[];
  /** Servers that share a secured cluster need the same one. Default: a file in `dataDir`. */
  encryptionKey?: string;
  channels?: ReadonlyMap<string, Channel>;
  /** The origin under which people reach this server. Default: the address that it listens on. */
  publicUrl?: string;
  settings?: Partial<Settings>;
  logger: Logger;
}

export interface RunningServer {
  url: string;
  connection: Connection;
  stop(): Promise<void>;
}

const inUrl = (host: string) => (isIPv6(host) ? `[${host}]` : host);

async function listen(app: FastifyInstance, host: string, port: number): Promise<string> {
  try {
    await app.listen({ host, port });
  } catch (error) {
    const isTaken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    throw badRequest(
      isTaken
        ? `Port ${port} is already in use: choose another with --port.`
        : `Cannot listen on ${host} port ${port}: ${messageOf(error)}.`,
    );
  }
  return `http://${inUrl(host)}:${(app.server.address() as AddressInfo).port}`;
}

async function serve(options: ServerOptions, settings: Settings, connection: Connection) {
  const { host, logger, requireAuth = false, publicDir, publicUrl, channels = new Map() } = options;
  if (requireAuth && !(await connection.cluster.checksPrivileges())) {
    throw badRequest('--require-auth needs an Elasticsearch cluster with security switched on.');
  }
  const timeoutMs = settings.requestTimeoutMs;
  const store = new IndexStore(connection.cluster, `.${settings.indexPrefix}-store`);
  const secret = once(() => options.encryptionKey ?? readEncryptionKey(options.dataDir));
  const credentials = new StoredCredentials(connection, store, secret, timeoutMs);
  const scheduler = new TimerScheduler(logger, settings);
  const transport = connection.transportAs(connection.authorization);
  const isOnEveryAddress = ['0.0.0.0', '::'].includes(host);
  const linkTo = (path: string): string => (publicUrl ?? (isOnEveryAddress ? '' : url)) + path;
  const outreach = { channels, linkTo };
  const product = new Product({
    transport,
    store,
    scheduler,
    credentials,
    outreach,
    logger,
    settings,
  });
  const app = createHttpServer({
    product,
    publicDir,
    authentication: { connection, credentials, requireAuth, timeoutMs },
    allowedHosts: [
      inUrl(host),
      ...(publicUrl ? [new URL(publicUrl).hostname] : []),
      ...(options.allowedHosts ?? []),
    ].map((name) => name.toLowerCase()),
  });
  const url = await listen(app, host, options.port);
  scheduler.start(product);
  const stop = async () => {
    await Promise.all([app.close(), scheduler.stop()]);
    await product.close();
    await connection.close();
  };
  return { url, connection, stop };
}

/** Starts the standalone host. Every refusal is a `TidemarkError` of one sentence. */
export async function startServer(options: ServerOptions): Promise<RunningServer> {
  if (!isLoopback(options.host) && !options.requireAuth) {
    throw badRequest(
      `Listening on ${options.host} would open the cluster to anyone who can reach it: add --require-auth, or stay on loopback.`,
    );
  }
  const settings = { ...DEFAULT_SETTINGS, ...options.settings };
  const connection = await connect(options.connection, settings.requestTimeoutMs);
  try {
    return await serve(options, settings, connection);
  } catch (error) {
    await connection.close();
    throw error;
  }
}
