import type { AlertEvent } from '../common/alerts/events';
import type { Settings } from './settings';

export type HttpMethod = 'GET' | 'POST' | 'PUT' | 'DELETE';

export interface TransportRequest {
  method: HttpMethod;
  /** Already encoded. */
  path: string;
  query: Record<string, string>;
  body?: string;
  contentType: 'application/json' | 'application/x-ndjson';
  /** Also carries the time limit. */
  signal: AbortSignal;
}

export interface TransportResponse {
  status: number;
  text: string;
  /** The cluster's `X-Elastic-Product` header. */
  product?: string;
}

/** Sends one request under someone's credentials. Rejects only when no answer arrives. */
export type Transport = (request: TransportRequest) => Promise<TransportResponse>;

/** Whoever sent the request being handled. */
export interface Caller {
  transport: Transport;
  /** Keeps dashboards and visualizations apart. Jobs, like the cluster's own, belong to no space. */
  space: string;
  /**
   * Stores a key that can do no more than this caller, and returns a handle to it that is no
   * secret. Undefined where the cluster has no security.
   */
  grantCredentials(name: string): Promise<string | undefined>;
}

export interface BackgroundCredentials {
  transportFor(handle: string | undefined): Promise<Transport>;
  revoke(handle: string): Promise<void>;
}

export interface StoredText {
  id: string;
  text: string;
  version: string;
}

/** Durable text by collection and id. Reads see every acknowledged write. */
export interface DocumentStore {
  get(collection: string, id: string): Promise<StoredText | undefined>;
  /** The whole collection, however large. */
  list(collection: string): Promise<StoredText[]>;
  /** The new version, or undefined if the id is taken. */
  create(collection: string, id: string, text: string): Promise<string | undefined>;
  /** The new version, or undefined if the document has changed or gone since `version`. */
  replace(
    collection: string,
    id: string,
    text: string,
    version: string,
  ): Promise<string | undefined>;
  delete(collection: string, id: string): Promise<void>;
}

export interface JobRef {
  kind: string;
  id: string;
}

/** Calls `Product.runJob`, and again at the time that it returns. */
export interface Scheduler {
  /** Runs the job soon; once more if it is running now. A needless call is harmless. */
  wake(job: JobRef): Promise<void>;
}

export interface Logger {
  info(message: string): void;
  warn(message: string): void;
  error(message: string): void;
}

/** A `reason` is stored and shown to users, so it holds no secret and no address. */
export type SendOutcome =
  | { status: 'sent' }
  | { status: 'passing'; reason: string; retryAfterMs?: number }
  | { status: 'lasting'; reason: string };

/** Where the operator lets alerts send. */
export interface Channel {
  type: string;
  /** Only these users, and holders of these roles, may use it. Everyone, if absent. */
  allow?: { users?: string[]; roles?: string[] };
  /** For a receiver that forgets what is not repeated: how often to send an open thread's last event again. */
  repeatMs?: number;
  /**
   * One attempt, which never throws and is limited in time. A server that is shutting down lets it
   * end, since the receiver may already have the message, and would get it again if that were not recorded.
   */
  send(event: AlertEvent): Promise<SendOutcome>;
}

/** What a host gives alerts. */
export interface Outreach {
  channels: ReadonlyMap<string, Channel>;
  /** Where a person reaches a page, given its path such as `/anomaly/explorer?…`. */
  linkTo(path: string): string;
}

/** What Kibana or the standalone server gives the product. */
export interface Host {
  /** The host's own access to the cluster, used only to learn what the cluster can do. */
  transport: Transport;
  store: DocumentStore;
  scheduler: Scheduler;
  credentials: BackgroundCredentials;
  outreach: Outreach;
  logger: Logger;
  settings: Settings;
}
