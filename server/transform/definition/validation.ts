import { isDeepStrictEqual } from 'node:util';
import { hasStatus, messageOf } from '../../../common/errors';
import { patternMatches } from '../../../common/id_patterns';
import { validationFailed } from '../../../common/schema';
import { DATE_TYPES, hasType } from '../../../common/sources';
import type { TransformConfig, TransformDraft } from '../../../common/transform/config';
import type { Cluster } from '../../cluster/cluster';
import { ignoreForbidden, isMissingIndex } from '../../cluster/errors';
import { listSources, resolveIndices } from '../../cluster/indices';
import { path } from '../../cluster/path';
import { describeTypes, readFields, readStorage } from '../../sources';
import type { SourceFields } from '../../sources';
import { describeIndirect, findDestination } from '../destination/destination_index';
import { keepsNoSource, planRows } from '../rows/plan';
import { RowSource } from '../rows/row_source';
import { describeScriptFailure } from './script_failure';
import { findUnreadable } from './source_fields';

/** The first documents of each shard: enough to try scripts on, and quick on any source. */
const FEW_DOCUMENTS = 1000;

const invalid = (field: string, detail: string) =>
  validationFailed([{ field, detail }], 'validation_exception');

/** The fields of a source. Undefined if it names a missing index, or matches none. */
export async function findSource(cluster: Cluster, { source }: TransformDraft) {
  const options = { runtimeMappings: source.runtime_mappings };
  const fields = await readFields(cluster, source.index, options).catch((error: unknown) => {
    if (!isMissingIndex(error)) throw error;
  });
  if (!fields || fields.indices.length > 0) return fields;
  return (await listSources(cluster, source.index.join(','))).length > 0 ? fields : undefined;
}

async function missingSource(cluster: Cluster, { source }: TransformDraft) {
  const error = await readFields(cluster, source.index).catch((cause: unknown) => cause);
  const detail = isMissingIndex(error) ? messageOf(error) : `no such index [${source.index}]`;
  return invalid('source.index', detail);
}

/** The source's fields, provided that it exists and the transform can read it. */
export async function checkSource(cluster: Cluster, config: TransformDraft): Promise<SourceFields> {
  const { source, sync, latest } = config;
  const fields = await findSource(cluster, config);
  if (!fields) throw await missingSource(cluster, config);
  const field = sync && fields.get(sync.time.field);
  if (field && !hasType(field, [...DATE_TYPES, 'long'])) {
    throw invalid(
      'sync.time.field',
      `[sync.time.field] must be a date, but [${field.name}] is ${describeTypes(field)}`,
    );
  }
  // A query may keep to the indices that agree, which only a search can tell.
  const readsAll = isDeepStrictEqual(source.query, { match_all: {} });
  const unreadable = (await findUnreadable(cluster, config, fields)).filter(
    ({ dependsOnIndex }) => readsAll || !dependsOnIndex,
  );
  if (unreadable.length > 0) throw validationFailed(unreadable, 'validation_exception');
  const storage = latest && readsAll ? await readStorage(cluster, source.index) : undefined;
  const bare = storage?.find((index) => index.source === 'disabled');
  if (bare) throw invalid('source.index', keepsNoSource(bare.name));
  return fields;
}

/** Whether the transform may be saved and started now, and wait for its source to be created. */
export const awaitsSource = async (cluster: Cluster, config: TransformDraft) =>
  config.settings?.unattended === true && !(await findSource(cluster, config));

/** A refused search as the fault of a script, or of a field that cannot be read, if it is one. */
export async function blameDefinition(cluster: Cluster, config: TransformDraft, error: unknown) {
  const inScript = describeScriptFailure(config, error);
  if (inScript) return inScript;
  const fields = hasStatus(error, 400, 500, 503) && (await findSource(cluster, config));
  const unreadable = fields ? await findUnreadable(cluster, config, fields) : [];
  return unreadable.length > 0 ? validationFailed(unreadable, 'validation_exception') : undefined;
}

/** A transform that read its own rows would count them again at each run. */
export async function checkNoOverlap(cluster: Cluster, { source, dest }: TransformConfig) {
  const names = [dest.index, ...(dest.aliases ?? []).map(({ alias }) => alias)];
  const { aliases } = await resolveIndices(cluster, source.index);
  const isBehindAlias = aliases.some(({ indices }) => [indices].flat().includes(dest.index));
  const name = isBehindAlias
    ? dest.index
    : names.find((one) => patternMatches(source.index.join(), one));
  if (name) {
    throw invalid(
      'dest.index',
      `Destination index [${name}] is included in source expression [${source.index}]`,
    );
  }
}

export async function checkPlainDestination(cluster: Cluster, { dest }: TransformConfig) {
  const found = await findDestination(cluster, dest.index).catch(ignoreForbidden);
  if (found && !found.isPlainIndex) throw invalid('dest.index', describeIndirect(dest.index));
}

async function checkPipeline(cluster: Cluster, pipeline: string | undefined) {
  if (pipeline === undefined) return;
  await cluster.request('GET', path`/_ingest/pipeline/${pipeline}`).catch((error: unknown) => {
    if (hasStatus(error, 404))
      throw invalid('dest.pipeline', `Pipeline with id [${pipeline}] could not be found`);
    ignoreForbidden(error);
  });
}

async function tryOut(cluster: Cluster, config: TransformConfig) {
  const plan = await planRows(cluster, config);
  const few = plan.hasSequenceNumbers
    ? { scope: [{ range: { _seq_no: { lt: FEW_DOCUMENTS } } }] }
    : { limit: FEW_DOCUMENTS };
  await new RowSource(cluster, plan, 10, few).firstRows().catch(async (error: unknown) => {
    const isRefusal = hasStatus(error, 400);
    const refusal = isRefusal ? invalid('', `Failed to test query: ${messageOf(error)}`) : error;
    throw (await blameDefinition(cluster, config, error)) ?? refusal;
  });
}

/** Everything about a built-in transform that only the cluster can tell. False if it must wait. */
export async function checkAgainstCluster(cluster: Cluster, config: TransformConfig) {
  const hasSource = !(await awaitsSource(cluster, config));
  if (hasSource) await checkSource(cluster, config);
  await checkNoOverlap(cluster, config);
  await checkPlainDestination(cluster, config);
  await checkPipeline(cluster, config.dest.pipeline);
  if (hasSource) await tryOut(cluster, config);
  return hasSource;
}
