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
}

export const DEFAULT_SETTINGS: Settings = {
  indexPrefix: 'tidemark',
  requestTimeoutMs: MINUTE,
  leaseMs: 15 * SECOND,
  retryDelayMs: SECOND,
  stepMs: 5 * SECOND,
};
