import { isJsonObject } from '../../../common/json';
import type { JsonObject } from '../../../common/json';
import { aggregationTree, flattenTree } from '../../../common/transform/aggregations';
import type { TransformDraft } from '../../../common/transform/config';
import type { Cluster } from '../../cluster/cluster';
import { ignoreMissing } from '../../cluster/errors';
import { path } from '../../cluster/path';
import { ignoreForbidden } from '../rows/ignore_forbidden';
import { countsIds } from '../rows/metrics';

/** A kind of definition that Elasticsearch's own transforms get wrong or cannot run. */
export interface Hazard {
  /** Completes "Only the built-in runner offers …". */
  need: string;
  warning: string;
}

const PARTIAL_BUCKETS: Hazard = {
  need: 'whole buckets when synced on another field',
  warning:
    'Elasticsearch may recompute only part of a changed bucket when a date histogram is on another field than [sync].',
};
const OUT_OF_ORDER: Hazard = {
  need: 'latest documents that arrive out of order',
  warning:
    'Elasticsearch replaces the latest document with an older one that arrives after it, when [sort] is another field than [sync].',
};
const SOURCE_FORMAT: Hazard = {
  need: 'min and max of dates with a custom format',
  warning:
    "Elasticsearch writes the min or max of a date in the source's format, which the destination misreads or refuses.",
};
const ID_COUNT: Hazard = {
  need: 'value_count of _id',
  warning: 'Elasticsearch refuses to aggregate [_id] unless the cluster is set to allow it.',
};

/** Formats whose first alternative, the one that dates are written in, any date field reads. */
const PORTABLE_FORMAT = /^((strict_)?date(_optional_time(_nanos)?|_time)?|epoch_millis)(\|\||$)/;

type FieldMappings = Record<
  string,
  { mappings: Record<string, { mapping: Record<string, JsonObject> }> }
>;

async function readsCustomDates(cluster: Cluster, { source, pivot }: TransformDraft) {
  const fields = flattenTree(aggregationTree(pivot?.aggregations ?? {}))
    .filter(({ type }) => type === 'min' || type === 'max')
    .flatMap(({ body: { field } }) =>
      typeof field === 'string' && /^[^_.\s]/.test(field) ? field : [],
    );
  if (fields.length === 0) return false;
  const answer = await cluster
    .request<FieldMappings>('GET', path`/${source.index}/_mapping/field/${[...new Set(fields)]}`)
    .catch(ignoreMissing)
    .catch(ignoreForbidden);
  return Object.values(answer ?? {})
    .flatMap(({ mappings }) => Object.values(mappings))
    .flatMap(({ mapping }) => Object.values(mapping))
    .some(
      (field) => isJsonObject(field) && field.format && !PORTABLE_FORMAT.test(String(field.format)),
    );
}

export async function findNativeHazards(
  cluster: Cluster,
  config: TransformDraft,
): Promise<Hazard[]> {
  const { pivot, latest, sync } = config;
  const isElsewhere = (field: string | undefined) => sync && field && field !== sync.time.field;
  const groups = Object.values(pivot?.group_by ?? {});
  return [
    groups.some((group) => isElsewhere(group.date_histogram?.field)) ? [PARTIAL_BUCKETS] : [],
    isElsewhere(latest?.sort) ? [OUT_OF_ORDER] : [],
    (await readsCustomDates(cluster, config)) ? [SOURCE_FORMAT] : [],
    flattenTree(aggregationTree(pivot?.aggregations ?? {})).some(countsIds) ? [ID_COUNT] : [],
  ].flat();
}
