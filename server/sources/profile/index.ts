import chunk from 'lodash/chunk';
import maxBy from 'lodash/maxBy';
import partition from 'lodash/partition';
import sortBy from 'lodash/sortBy';
import { badRequest } from '../../../common/errors';
import type { ProfileRequest, SourceProfile } from '../../../common/source_profile';
import { DATE_TYPES, hasType, KEYWORD_TYPES, TEXT_TYPES } from '../../../common/sources';
import type { SourceField } from '../../../common/sources';
import type { Cluster } from '../../cluster/cluster';
import { allOf, search, timeRange, totalHits } from '../../cluster/search';
import { readFields } from '../fields';
import type { SourceFields } from '../fields';
import { hasConflict, whyUnreadable } from '../problems';
import { describeStrays, findTimeExtent } from '../times';
import type { SearchDocuments } from '../times';
import { profileFields, rankOfField } from './fields';
import { rankAsTime } from './names';
import { isNumeric } from './roles';
import { countValues, findCoverage, readRows } from './sample';
import type { Documents } from './sample';

/** As many as a search may ask the doc values of. */
const MOST_FIELDS = 100;
/** Of the numbers, and as many of the other fields. */
const MOST_CANDIDATES = 4000;
const CANDIDATES_AT_ONCE = 250;
const COMMON = 0.1;
const MOST_DATES = 20;
const PROBED_DOCUMENTS = 10_000;

const isReadable = (field: SourceField) => !field.nested && !hasConflict(field);

const isProfiled = (field: SourceField) =>
  isReadable(field) &&
  (isNumeric(field) || hasType(field, [...KEYWORD_TYPES, ...TEXT_TYPES, 'boolean', 'ip']));

/** Of the dates that most documents have and that vary, the one with the likeliest name. */
async function chooseTimeField(find: SearchDocuments, fields: SourceFields) {
  const dates = [...fields.values()].filter(
    (field) => isReadable(field) && field.aggregatable && hasType(field, DATE_TYPES),
  );
  const names = sortBy(
    dates.map(({ name }) => name),
    [rankAsTime, String],
  ).slice(0, MOST_DATES);
  if (names.length < 2) return names[0];
  const aggs = Object.fromEntries(
    names.map((field, i) => [
      i,
      { filter: { exists: { field } }, aggs: { times: { cardinality: { field } } } },
    ]),
  );
  const body = { size: 0, terminate_after: PROBED_DOCUMENTS, aggs };
  const { aggregations = {} } = await find({ match_all: {} }, body);
  type Answer = Record<number, { doc_count: number; times: { value: number } }>;
  const found = names.map((name, i) => ({ name, ...(aggregations as Answer)[i] }));
  const most = maxBy(found, 'doc_count')?.doc_count ?? 0;
  const common = found.filter(({ doc_count = 0 }) => doc_count >= most / 2);
  return (common.find(({ times }) => Number(times?.value) > 1) ?? common[0])?.name;
}

/** The fields that have values, the likeliest first. It stops looking once it has enough. */
async function findFilled(documents: Documents, fields: SourceField[]) {
  const candidates = sortBy(fields, ({ name }) => rankOfField(name, 1)).slice(0, MOST_CANDIDATES);
  const filled: Array<{ field: SourceField; coverage: number }> = [];
  for (const some of chunk(candidates, CANDIDATES_AT_ONCE)) {
    const shares = await findCoverage(documents, some);
    filled.push(...some.flatMap((field, i) => (shares[i] ? { field, coverage: shares[i] } : [])));
    if (filled.filter(({ coverage }) => coverage >= COMMON).length >= MOST_FIELDS) break;
  }
  const ranked = sortBy(filled, ({ field, coverage }) => rankOfField(field.name, coverage));
  return ranked.map(({ field }) => field);
}

/** Where there are too many to sample, the likeliest of those that have values. */
async function chooseFields(documents: Documents, all: SourceField[], warnings: string[]) {
  if (all.length <= MOST_FIELDS) return all;
  const kinds = partition(all, isNumeric);
  const [numbers = [], labels = []] = await Promise.all(
    kinds.map((fields) => findFilled(documents, fields)),
  );
  // Neither kind may crowd out the other, since it is labels that split the numbers.
  const room = Math.max(Math.floor(MOST_FIELDS / 3), MOST_FIELDS - numbers.length);
  const chosen = [...labels.slice(0, room), ...numbers].slice(0, MOST_FIELDS);
  if (chosen.length === MOST_FIELDS || kinds.some(({ length }) => length > MOST_CANDIDATES)) {
    warnings.push(
      `Of ${all.length.toLocaleString('en')} fields, only the ${chosen.length} likeliest were examined.`,
    );
  }
  return chosen;
}

/** Searches as the caller, so it tells nothing of documents or fields that they may not read. */
export async function profileSource(
  cluster: Cluster,
  { indices, query, runtime_mappings, time_field: named }: ProfileRequest,
): Promise<SourceProfile> {
  const fields = await readFields(cluster, indices, { runtimeMappings: runtime_mappings });
  if (fields.indices.length === 0) {
    const detail = `No index matches [${indices.join(', ')}]`;
    throw badRequest(detail).withProblems([{ field: 'indices', detail }]);
  }
  const refusal =
    named &&
    (fields.has(named)
      ? await whyUnreadable(cluster, fields, named, 'time')
      : `The time field [${named}] is not mapped in [${indices.join(', ')}]`);
  if (refusal) throw badRequest(refusal).withProblems([{ field: 'time_field', detail: refusal }]);

  const find: SearchDocuments = (filter, body) =>
    search(cluster, indices, { ...body, query: allOf(query, filter), runtime_mappings });
  const field = named ?? (await chooseTimeField(find, fields));
  const extent = field ? await findTimeExtent(find, field, { to: Date.now() }) : undefined;
  const span = extent && { from: extent.first, to: extent.last + 1 };
  const time = field && span ? { field, ...span } : undefined;
  const within = time ? timeRange(time.field, time.from, time.to) : { match_all: {} };
  const count = totalHits(await find(within, { size: 0, track_total_hits: true }));
  const warnings = [extent && describeStrays(extent)].flatMap((warning) => warning ?? []);
  const basics = { time_field: field, span, document_count: count, warnings };
  if (count === 0) return { ...basics, kind: 'events', fields: [] };

  const documents = { search: find, count, time };
  const usable = sortBy([...fields.values()].filter(isProfiled), 'name');
  const chosen = await chooseFields(documents, usable, warnings);
  const rows = await readRows(documents, chosen);
  const sample = { fields: chosen, rows, ...(await countValues(documents, chosen, rows)) };
  return { ...basics, ...(await profileFields(sample, cluster.signal)) };
}
