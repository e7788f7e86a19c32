import { badRequest, hasStatus, messageOf } from '../../../common/errors';
import type { TransformConfig } from '../../../common/transform/config';
import type { Cluster } from '../../cluster/cluster';
import { search } from '../../cluster/search';

/** The `from` of a start in epoch milliseconds. The cluster reads it, so that date math is its own. */
export async function resolveFrom(cluster: Cluster, config: TransformConfig, from: string) {
  if (!config.sync) throw badRequest('[from] applies only to continuous transforms');
  const { index, runtime_mappings } = config.source;
  const format = 'strict_date_optional_time||epoch_millis';
  const aggs = {
    start: { date_range: { field: config.sync.time.field, format, ranges: [{ from }] } },
  };
  const { aggregations } = await search<unknown, { start: { buckets: Array<{ from?: number }> } }>(
    cluster,
    index,
    { size: 0, query: { ids: { values: [] } }, runtime_mappings, aggs },
  ).catch((error: unknown) => {
    throw hasStatus(error, 400) ? badRequest(`[from] is not a time: ${messageOf(error)}`) : error;
  });
  const time = aggregations?.start.buckets[0]?.from;
  if (time === undefined)
    throw badRequest(`[from] needs a source, but no index matches [${index}]`);
  return time;
}
