import {
  DATE_TYPES,
  DOWNSAMPLED_TYPE,
  hasType,
  INTEGER_TYPES,
  isPreAggregated,
  KEYWORD_TYPES,
  NUMERIC_TYPES,
} from '../../common/sources';
import type { SourceField } from '../../common/sources';
import type { Cluster } from '../cluster/cluster';
import { search, totalHits } from '../cluster/search';
import { issueOf } from '../jobs/health';
import type { SourceFields } from './fields';

/**
 * What a job does with a field: takes the `time` from it, makes `groups` of its values or sorts
 * by it, asks an `aggregation` for a metric of it, or fetches its `values` with each document.
 */
export type FieldUse = 'time' | 'groups' | 'aggregation' | 'values';

/** Types whose values one aggregation can merge. */
const FAMILIES = [KEYWORD_TYPES, [...NUMERIC_TYPES, DOWNSAMPLED_TYPE], DATE_TYPES];

export const hasConflict = (field: SourceField) =>
  field.types.length > 1 && !FAMILIES.some((family) => hasType(field, family));

/** `[keyword] in [logs-1] and [text] in [logs-2]`, or just `[keyword]`. */
export const describeTypes = ({ types, indexByType }: SourceField): string =>
  types
    .map((type) => (indexByType ? `[${type}] in [${indexByType[type]}]` : `[${type}]`))
    .join(' and ');

/** The cluster fails to compare a whole number from one index with a fraction from another. */
function keyClassOf(type: string): string {
  if (!NUMERIC_TYPES.includes(type) || INTEGER_TYPES.includes(type)) return 'plain';
  return type === 'unsigned_long' ? type : 'fraction';
}

function whyNotColumn(field: SourceField, use: FieldUse, fields: SourceFields) {
  const types = describeTypes(field);
  if (use === 'time' && !hasType(field, DATE_TYPES)) return `must be a date, but it is ${types}`;
  if (hasConflict(field)) return `is ${types}, which cannot be aggregated together`;
  if (use === 'groups' && new Set(field.types.map(keyClassOf)).size > 1) {
    return `is ${types}, whose values cannot be grouped or sorted together`;
  }
  if (use === 'groups' && isPreAggregated(field)) {
    return `is ${types}, which keeps a summary and no single values`;
  }
  if (field.aggregatable) return undefined;
  const keyword = fields.get(`${field.name}.keyword`);
  const advice = keyword?.aggregatable ? `: use [${keyword.name}]` : '';
  return `is ${types} without doc values, so it cannot be aggregated${advice}`;
}

/** Nested objects with `include_in_root` leave their values in the document too. */
async function isInRoot(cluster: Cluster, { pattern }: SourceFields, field: string) {
  const body = { size: 0, terminate_after: 1, query: { exists: { field } } };
  return totalHits(await search(cluster, pattern, body, { ignore_unavailable: true })) > 0;
}

/**
 * A sentence that names a mapped field and says why it cannot be used so, if it cannot.
 * A field that is not mapped may yet appear, so each job decides about that itself.
 */
export async function whyUnreadable(
  cluster: Cluster,
  fields: SourceFields,
  name: string,
  use: FieldUse,
): Promise<string | undefined> {
  const field = fields.find(name);
  if (!field) return undefined;
  let reason = use === 'values' ? undefined : whyNotColumn(field, use, fields);
  if (field.nested && !(await isInRoot(cluster, fields, name))) {
    reason = `is inside the nested objects [${field.nested}], which a search of whole documents does not see: map them with [include_in_root], or copy it outside them with [copy_to]`;
  } else if (use !== 'aggregation' && field.types.some((type) => type.endsWith('_range'))) {
    reason = `is ${describeTypes(field)}, which holds ranges and no single values`;
  } else if (field.runtime === 'shadows' && (await cluster.isOpenSearch())) {
    reason =
      'is both mapped and a runtime field, and OpenSearch would ignore the runtime field: give that another name';
  }
  return reason && `Field [${name}] ${reason}`;
}

/** What any kind of job says in its health about its source. Each takes the details. */
export const SOURCE_ISSUES = {
  unreadableField: issueOf('unreadable_field', 'A field of the source cannot be read'),
  emptyField: issueOf('empty_field', 'A field has no values'),
  noData: issueOf('no_data', 'The source gives no data'),
  strayTimes: issueOf('stray_times', 'Documents with stray times were passed over'),
};
