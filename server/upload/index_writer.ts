import { setTimeout as sleep } from 'node:timers/promises';
import type { estypes } from '@elastic/elasticsearch';
import { SECOND } from '../../common/duration';
import { conflict, describeCauses, listCauses } from '../../common/errors';
import { mappingsOf, UNIT_META, type FieldDefinition } from '../../common/upload/columns';
import type {
  Destination,
  DocumentPage,
  HeldUnits,
  Rejection,
} from '../../common/upload/import_rows';
import { factor } from '../../common/upload/units';
import type { Cluster } from '../cluster/cluster';
import { ClusterError, ignoreMissing, isPassing } from '../cluster/errors';
import { ensureIndex, refresh } from '../cluster/indices';
import { path } from '../cluster/path';
import { readFields, type SourceFields } from '../sources';

const DEFAULT_FIELD_LIMIT = 1000;
const ATTEMPTS = 7;
const FIRST_RETRY_MS = SECOND / 4;

async function createIndex(cluster: Cluster, index: string, fields: FieldDefinition[]) {
  // Objects and multi-fields count towards the limit too.
  const needed = fields.reduce((sum, { field }) => sum + field.split('.').length + 1, 0);
  const settings = {
    auto_expand_replicas: '0-1',
    ...(needed > DEFAULT_FIELD_LIMIT && { 'mapping.total_fields.limit': needed }),
  };
  await ensureIndex(cluster, index, { settings, mappings: mappingsOf(fields) });
}

/** Refuses numbers that the index would hold as something else. Gives the unit that it has them in. */
function checkNumbers(
  { field, type, unit }: FieldDefinition,
  index: string,
  existing: SourceFields,
) {
  const refusal = (inFile: string, inIndex: string) =>
    conflict(
      `[${field}] ${inFile} in the file, but index [${index}] holds it ${inIndex}: load into a new index.`,
    );
  const [held] = existing.metaOf(field, UNIT_META);
  const scale = unit && held ? factor(unit, held) : 1;
  if (Number.isNaN(scale)) throw refusal(`is in ${unit}`, `in ${held}`);
  // The cluster would quietly cut the fractions off.
  const isWhole = existing.get(field)?.types.some((one) => /long|integer|short|byte/.test(one));
  if (isWhole && !Number.isInteger(scale)) throw refusal(`is in ${unit}`, `in whole ${held}`);
  if (isWhole && type === 'double') throw refusal('has fractions', 'as whole numbers');
  return held ?? null;
}

async function extendIndex(cluster: Cluster, index: string, fields: FieldDefinition[]) {
  const existing = await readFields(cluster, index);
  const units = fields.map((field) => checkNumbers(field, index, existing));
  const added = fields.filter(({ field }) => !existing.has(field));
  if (added.length > 0) {
    await cluster.request('PUT', path`/${index}/_mapping`, { body: mappingsOf(added) });
  }
  return { units };
}

async function prepare(
  cluster: Cluster,
  index: string,
  fields: FieldDefinition[],
  append: boolean,
): Promise<HeldUnits> {
  const found = await cluster
    .request<estypes.CountResponse>('GET', path`/${index}/_count`)
    .catch(ignoreMissing);
  if (!found) return createIndex(cluster, index, fields).then(() => ({}));
  if (found.count > 0 && !append) {
    throw conflict(
      `Index [${index}] already holds ${found.count.toLocaleString('en')} documents: choose another name, or add to it (--append).`,
      'resource_already_exists_exception',
    );
  }
  return extendIndex(cluster, index, fields);
}

async function writeOnce(cluster: Cluster, index: string, { id, documents }: DocumentPage) {
  const lines = documents.map(
    (document, position) =>
      `{"create":{"_id":${JSON.stringify(`${id}-${position}`)}}}\n${document}\n`,
  );
  const { items } = await cluster.request<estypes.BulkResponse>('POST', path`/${index}/_bulk`, {
    lines: lines.join(''),
    query: { filter_path: 'items.*.status,items.*.error' },
  });
  return items.flatMap(({ create }, position): Rejection[] => {
    // A conflict is a document that an earlier attempt wrote.
    if (!create?.error || create.status === 409) return [];
    const failure = new ClusterError(create.status, create.error);
    if (create.status !== 400 || isPassing(failure)) throw failure;
    return [{ position, reason: describeCauses(listCauses(create.error)) }];
  });
}

async function write(cluster: Cluster, index: string, page: DocumentPage): Promise<Rejection[]> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await writeOnce(cluster, index, page);
    } catch (error) {
      if (attempt === ATTEMPTS || !isPassing(error)) throw error;
      await sleep(FIRST_RETRY_MS * 2 ** (attempt - 1), undefined, { signal: cluster.signal });
    }
  }
}

/** Without `append`, an index that already holds documents is refused. */
export const indexDestination = (cluster: Cluster, index: string, append = false): Destination => ({
  prepare: (fields) => prepare(cluster, index, fields, append),
  write: (page) => write(cluster, index, page),
  finish: () => refresh(cluster, index),
});
