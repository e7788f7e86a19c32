import range from 'lodash/range';
import type { HttpClient } from '../../../support/http';
import type { TestTidemark } from '../../../support/tidemark';

export const HOUR = 3_600_000;
export const START = Date.UTC(2024, 0, 1);
export const HOURS = 30;
export const END = START + HOURS * HOUR;
/** What the server takes for the present: just after the data, and well before any job is due. */
export const NOW = END + HOUR / 3;

/** Brings about what a request is sent to. It may give values for the `{names}` in its path. */
export type Given = (api: HttpClient) => Promise<any>;

export interface Case {
  given: Given;
  /** The method, a space and the path. */
  request: string;
  body?: unknown;
  /** Waits for the work that the request sets going, or runs the job to show its hidden position. */
  afterwards?(api: HttpClient): Promise<unknown>;
  /** The job is at work as soon as the request lands, so that its figures are in flux. */
  setsGoing?: boolean;
  /** The cluster's own job has nowhere to note a half-done change, so it stays green meanwhile. */
  staysGreen?: boolean;
  /** Each call adds one more, as in Elasticsearch, so a caller must look before it retries. */
  adds?: boolean;
  /** Figures that tell what the last attempt found still to do, and so are not compared. */
  tallies?: RegExp;
  /** A request that a caller who gives up might send. It must delete no row either. */
  givingUp?: string;
  /** Takes part in every run, with every lost answer. */
  always?: boolean;
}

export interface Feature {
  name: string;
  /** The routes that show the feature's jobs. */
  views: string[];
  /** Those that show what belongs to a job. One more of these leaves the job itself whole. */
  parts?: string[];
  /** Removes the cluster's own jobs. As no copy of indices brings them back, `given` runs each time. */
  removeNative?(): Promise<unknown>;
  cases: Case[];
}

/** One step after another. */
export const both =
  (first: Given, next: Given): Given =>
  async (api) => ({ ...(await first(api)), ...(await next(api)) });

export const documentAt = (hour: number, host = 'a') => ({
  time: START + hour * HOUR,
  host,
  value: 10 + (Math.floor(hour) % 5),
});

export async function createSource(data: TestTidemark, hours = HOURS) {
  const documents = range(HOURS - hours, HOURS).flatMap((hour) =>
    ['a', 'b'].map((host) => ({ _id: host + hour, ...documentAt(hour, host) })),
  );
  await data.createIndex('source', { time: 'date', host: 'keyword', value: 'double' }, documents);
}

export const deleteDocuments = (data: TestTidemark, index: string, query: object) =>
  data.cluster.post(`/${index}/_delete_by_query?refresh=true`, { query });
