import { isJsonObject } from '../../../common/json';
import { aggregationTree, flattenTree } from '../../../common/transform/aggregations';
import type { TransformDraft } from '../../../common/transform/config';
import { describeGroup } from '../../../common/transform/group_by';
import type { SourceFields } from '../rows/field_types';

const BOUNDS = ['gt', 'gte', 'lt', 'lte', 'from', 'to'];

function mentionsNow(query: unknown): boolean {
  if (Array.isArray(query)) return query.some(mentionsNow);
  if (!isJsonObject(query)) return false;
  return Object.entries(query).some(([key, value]) => {
    if (typeof value !== 'string') return mentionsNow(value);
    if (key === 'query') return /[:[{<>=]\s*now\b|\bTO now\b/.test(value);
    return BOUNDS.includes(key) && /^now\b/.test(value);
  });
}

function fieldsUsed({ pivot, latest, sync }: TransformDraft): string[] {
  const aggregations = flattenTree(aggregationTree(pivot?.aggregations ?? {}));
  const names = [
    ...Object.values(pivot?.group_by ?? {}).map((group) => describeGroup(group).options.field),
    ...aggregations.map(({ body }) => body.field),
    ...(latest ? [...latest.unique_key, latest.sort] : []),
    sync?.time.field,
  ];
  return [...new Set(names.filter((name) => typeof name === 'string'))];
}

function isKnown(fields: SourceFields, name: string): boolean {
  const isKeyOf = ({ name: parent, types }: { name: string; types: string[] }) =>
    name.startsWith(`${parent}.`) && types.some((type) => type.startsWith('flat'));
  return name.startsWith('_') || fields.has(name) || [...fields.values()].some(isKeyOf);
}

function lacksRetentionField(
  { pivot, dest, retention_policy }: TransformDraft,
  fields: SourceFields,
) {
  const field = retention_policy?.time.field;
  if (field === undefined || dest?.pipeline) return false;
  if (!pivot) return !fields.has(field);
  const names = [...Object.keys(pivot.group_by), ...Object.keys(pivot.aggregations)];
  return !names.some((name) => field === name || field.startsWith(`${name}.`));
}

/** Ways in which a valid transform may not do what its author expects. */
export function findWarnings(config: TransformDraft, fields?: SourceFields): string[] {
  const warnings = fieldsUsed(config)
    .filter((name) => fields && !isKnown(fields, name))
    .map((name) => `Field [${name}] is not in the source, so it has no values.`);
  if (config.sync && mentionsNow([config.source.query, config.pivot?.aggregations])) {
    warnings.push(
      'A filter relative to [now] will not work reliably in a continuous transform: time passing is not a change, so rows are not recomputed as documents enter or leave the range. Use [sync.time.delay] to wait for documents, [retention_policy] to remove old rows, or a [reconcile] schedule.',
    );
  }
  if (fields && lacksRetentionField(config, fields)) {
    warnings.push(
      `Rows have no field [${config.retention_policy?.time.field}], so the retention policy will delete nothing.`,
    );
  }
  return warnings;
}
