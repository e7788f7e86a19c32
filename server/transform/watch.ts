import { nextRun } from '../../common/cron';
import { parseDuration } from '../../common/duration';
import type { TransformConfig } from '../../common/transform/config';
import { plainState } from '../jobs/watched_job';
import type { JobWatch } from '../jobs/watched_job';
import type { RequestContext } from '../request_context';
import type { Progress } from './indexer/progress';
import { sourcesOf, transformKind } from './kind';
import type { StoredTransform } from './kind';
import { NativeRunner } from './native_runner';

const paceOf = ({ sync, schedule, frequency = '1m' }: TransformConfig, documents: number) => ({
  bucketMs: 0,
  documents: sync || schedule ? documents : undefined,
  nextRunAfter: (time: number) =>
    schedule ? (nextRun(schedule.cron, time) ?? Infinity) : time + parseDuration(frequency),
});

export const transformWatch: JobWatch<RequestContext, StoredTransform, Progress> = {
  type: 'transform',
  kind: transformKind,
  builtIn: ({ definition, checkpoint }) =>
    paceOf(definition, checkpoint.counts.documents_processed),
  async native({ cluster }) {
    const runner = new NativeRunner(cluster);
    const [transforms, allStats] = await Promise.all([runner.list(['*']), runner.stats(['*'])]);
    const configs = new Map(transforms.map((transform) => [transform.id, transform]));
    return allStats.flatMap(({ id, state, reason, health, stats, checkpointing }) => {
      const config = configs.get(id);
      if (!config) return [];
      // A checkpoint that keeps failing searches again and again, but gets no further.
      const waitedUntil = checkpointing.next ? 0 : (checkpointing.last_search_time ?? 0);
      return {
        ...paceOf(config, stats.documents_processed),
        type: 'transform',
        id,
        sources: sourcesOf(config),
        state: plainState(state),
        trouble: reason ?? health.issues?.[0]?.details,
        progress: stats.pages_processed + waitedUntil,
      };
    });
  },
};
