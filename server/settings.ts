import { totalmem } from 'node:os';
import { MEGABYTE } from '../common/bytes';
import { MINUTE, SECOND } from '../common/duration';

export interface Settings {
  /** Starts the name of every index that Tidemark keeps for itself. */
  indexPrefix: string;
  /** How long the cluster may take over one request. */
  requestTimeoutMs: number;
  /** How long a job stays with a server that has stopped answering. */
  leaseMs: number;
  /** The wait after a first failure. It doubles with each further one. */
  retryDelayMs: number;
  /** How long a step works before it stores a checkpoint. */
  stepMs: number;
  /** The memory of all anomaly models on this server together. */
  modelMemoryBytes: number;
}

/** Kibana's own heap may take half of a container, and threads need room beside their models. */
const MODEL_SHARE_OF_MEMORY = 0.25;

const memory = Math.min(totalmem(), process.constrainedMemory?.() || Infinity);

export const DEFAULT_SETTINGS: Settings = {
  indexPrefix: 'tidemark',
  requestTimeoutMs: MINUTE,
  leaseMs: 15 * SECOND,
  retryDelayMs: SECOND,
  stepMs: 5 * SECOND,
  modelMemoryBytes: Math.floor((MODEL_SHARE_OF_MEMORY * memory) / MEGABYTE) * MEGABYTE,
};
