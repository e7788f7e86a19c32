import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import type { ConnectionOptions } from '../server/connection';
import type { ClusterOptions } from './options';

/** A checkout keeps its data to itself; an installed package may be replaced or read-only. */
export function dataDirOf({ dataDir }: ClusterOptions): string {
  if (dataDir) return resolve(dataDir);
  const root = join(__dirname, '..');
  if (existsSync(join(root, 'scripts'))) return join(root, '.tidemark');
  return join(process.env.XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'tidemark');
}

/** The cluster that the options name, or undefined for the local search node. */
export function givenCluster(options: ClusterOptions): ConnectionOptions | undefined {
  // A variable that is set but empty counts as not set.
  const credentials = {
    username: options.username || undefined,
    password: options.password || undefined,
    apiKey: options.apiKey || undefined,
    caFile: options.ca || undefined,
  };
  if (options.elasticsearch) return { url: options.elasticsearch, ...credentials };
  if (Object.values(credentials).some(Boolean)) {
    throw new Error(
      'Credentials were given but no cluster, and the local search node takes none: add --elasticsearch URL.',
    );
  }
  return undefined;
}
