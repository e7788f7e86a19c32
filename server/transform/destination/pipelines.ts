import chunk from 'lodash/chunk';
import {
  describeCauses,
  badRequest,
  hasStatus,
  listCauses,
  messageOf,
} from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import type { Cluster } from '../../cluster/cluster';
import { path } from '../../cluster/path';
import type { Destination } from './destination_index';
import { readingDoubles, writingDoubles } from '../rows/doubles';

export interface Ingested {
  _index: string;
  _id: string;
  _source: JsonObject;
}

const BATCH = 1000;

/** The ingest pipelines that a row passes through, in order. */
export const pipelinesOf = (named: string | undefined, destination: Destination | undefined) =>
  [named ?? destination?.defaultPipeline, destination?.finalPipeline].filter(
    (name): name is string => name !== undefined && name !== '_none',
  );

const refusal = (detail: string) =>
  badRequest(detail).withProblems([{ field: 'dest.pipeline', detail }]);

async function simulate(cluster: Cluster, pipeline: string, documents: Ingested[]) {
  const outcomes: Array<Ingested | undefined> = [];
  for (const some of chunk(documents, BATCH)) {
    const { docs } = await readingDoubles(writingDoubles(cluster))
      .request<{
        docs: Array<{ doc?: Ingested; error?: unknown } | null>;
      }>('POST', path`/_ingest/pipeline/${pipeline}/_simulate`, {
        body: { docs: some },
      })
      .catch((error: unknown) => {
        throw hasStatus(error, 400) ? refusal(messageOf(error)) : error;
      });
    for (const outcome of docs) {
      if (outcome?.error) {
        const cause = describeCauses(listCauses(outcome.error));
        throw refusal(`Pipeline [${pipeline}] fails on a row: ${cause}`);
      }
      const doc = outcome?.doc;
      outcomes.push(doc && { _index: doc._index, _id: doc._id, _source: doc._source });
    }
  }
  return outcomes;
}

/** What would be stored for each document, without storing it. Undefined for one that is dropped. */
export async function throughPipelines(
  cluster: Cluster,
  pipelines: string[],
  documents: Ingested[],
): Promise<Array<Ingested | undefined>> {
  let current: Array<Ingested | undefined> = documents;
  for (const pipeline of pipelines) {
    const alive = current.filter((document) => document !== undefined);
    const outcomes = await simulate(cluster, pipeline, alive);
    let position = 0;
    current = current.map((document) => document && outcomes[position++]);
  }
  return current;
}
