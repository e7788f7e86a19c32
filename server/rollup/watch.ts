import { findCronProblem, nextRun } from '../../common/cron';
import { intervalOf } from '../../common/rollup/job_config';
import type { RollupConfig } from '../../common/rollup/job_config';
import { plainState } from '../jobs/watched_job';
import type { JobWatch } from '../jobs/watched_job';
import type { RequestContext } from '../request_context';
import { rollupKind } from './kind';
import { NativeRunner } from './native_runner';
import type { RollupCheckpoint } from './state/checkpoint';

const paceOf = (job: RollupConfig) => ({
  bucketMs: intervalOf(job).millis,
  nextRunAfter: (time: number) =>
    findCronProblem(job.cron) ? Infinity : (nextRun(job.cron, time) ?? Infinity),
});

export const rollupWatch: JobWatch<RequestContext, RollupConfig, RollupCheckpoint> = {
  type: 'rollup',
  kind: rollupKind,
  builtIn: ({ definition, checkpoint }) => ({
    ...paceOf(definition),
    documents: checkpoint.stats.documents_processed,
  }),
  async native(context) {
    const jobs = await new NativeRunner(context).list(['*']);
    return jobs.map(({ config, status, stats, health }) => ({
      ...paceOf(config),
      type: 'rollup',
      id: config.id,
      sources: [config.index_pattern],
      state: plainState(status.job_state),
      trouble: health.issues?.[0]?.details,
      // It has no failed state: a run that fails ends, and the next is triggered as usual.
      progress:
        stats.rollups_indexed + stats.trigger_count - stats.search_failures - stats.index_failures,
      documents: stats.documents_processed,
    }));
  },
};
