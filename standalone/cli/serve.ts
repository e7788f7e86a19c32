import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import pickBy from 'lodash/pickBy';
import { messageOf } from '../../common/errors';
import { createChannels } from '../../server/alerts/channels';
import type { Logger } from '../../server/ports';
import { DEFAULT_SETTINGS } from '../../server/settings';
import { readJsonFile } from '../../server/upload/open_file';
import { addSamples } from '../samples';
import { startSearchNode, type SearchNode } from '../search_node';
import { startServer, type RunningServer } from '../server';
import { isLoopback } from '../server/guards';
import { dataDirOf, givenCluster } from './cluster_choice';
import { interruption } from './interruption';
import type { ServeOptions } from './options';
import { Progress } from './progress';

const logAs = (level: string) => (message: string) =>
  console.error(`${new Date().toISOString()} ${level} ${message}`);
const logger: Logger = { info: logAs('info'), warn: logAs('warn'), error: logAs('error') };

/** Finds a taken port now, not after the search node's long start. */
async function tryPort(host: string, port: number) {
  const probe = createServer();
  try {
    await once(probe.listen(port, host), 'listening');
  } catch (error) {
    // The server explains any other failure when it gets that far.
    if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') return;
    throw new Error(`Port ${port} is already in use: choose another with --port.`);
  }
  await once(probe.close(), 'close');
}

/** The local node gets samples once, so that deleted ones stay away; other clusters only if asked. */
async function offerSamples(
  server: RunningServer,
  options: ServeOptions,
  progress: Progress,
  signal: AbortSignal,
) {
  const marker = options.elasticsearch ? undefined : join(dataDirOf(options), 'samples-added');
  if (!(options.samples ?? (marker && !existsSync(marker)))) return;
  const failures = await addSamples(server, {
    indexPrefix: options.indexPrefix ?? DEFAULT_SETTINGS.indexPrefix,
    signal,
    onProgress: (message) => progress.step(message),
  });
  progress.finish();
  for (const failure of failures) logger.warn(failure);
  if (marker && failures.length === 0) writeFileSync(marker, '');
}

export async function runServe(options: ServeOptions): Promise<void> {
  const { host, port, requireAuth, allowedHosts, encryptionKey, indexPrefix } = options;
  const given = givenCluster(options);
  const dataDir = dataDirOf(options);
  if (!given && (requireAuth || !isLoopback(host))) {
    throw new Error(
      'The local search node cannot authenticate callers, so it is served on loopback only: other hosts need --require-auth and a secured cluster in --elasticsearch.',
    );
  }
  const channels = createChannels(
    options.channels ? await readJsonFile(options.channels, { holdsSecrets: true }) : undefined,
  );
  await tryPort(host, port);

  const signal = interruption();
  const interrupted = once(signal, 'abort').then(() => undefined);
  const progress = new Progress();
  let node: SearchNode | undefined;
  let server: RunningServer | undefined;
  try {
    const onProgress = (message: string) => progress.step(message);
    const connection = given ?? {
      url: (node = await startSearchNode({ dataDir, signal, onProgress })).url,
    };
    server = await startServer({
      host,
      port,
      connection,
      dataDir,
      publicDir: join(__dirname, 'public'),
      requireAuth,
      allowedHosts,
      encryptionKey,
      channels,
      publicUrl: options.publicUrl,
      settings: pickBy({ indexPrefix, modelMemoryBytes: options.modelMemory }),
      logger,
    });
    progress.finish();
    console.log(`Cluster: ${server.connection.url}`);
    await offerSamples(server, options, progress, signal);
    signal.throwIfAborted();
    console.log(`Tidemark is ready at ${server.url}`);
    const failure = await Promise.race([interrupted, ...(node ? [node.ended] : [])]);
    if (failure) throw new Error(failure);
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    if (signal.aborted) progress.step('Stopping');
    await server?.stop().catch((error: unknown) => logger.warn(messageOf(error)));
    await node?.stop();
    progress.finish();
  }
}
