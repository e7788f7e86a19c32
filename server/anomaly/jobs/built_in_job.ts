import { ACKNOWLEDGED } from '../../../common/jobs';
import { ignoreMissing } from '../../cluster/errors';
import type { RequestContext } from '../../request_context';
import { previewDatafeed } from '../datafeed/preview';
import type { JobDriver } from '../job_driver';
import { deleteExpiredData } from '../model/retention';
import { describeSnapshot, Snapshots } from '../model/snapshots';
import { ensureJobIndices } from '../results/job_documents';
import { datafeedOf, putDatafeed, updateDatafeed, updateJob } from './configuration';
import { flushJob, postData } from './direct_input';
import { builtInJobs } from './footprint';
import { deleteForecasts, forecastJob } from './forecasts';
import { holdJob } from './held_job';
import type { AnomalyJobRecord } from './job_types';
import * as lifecycle from './lifecycle';
import { deleteSnapshot, reanalyzeJob, revertJob, updateSnapshot } from './rewind';

/** A built-in job moves between servers from step to step, so no node is named. */
const NO_NODE = '';

export function builtInJob(context: RequestContext, record: AnomalyJobRecord): JobDriver {
  const { id } = record;
  const { job } = record.definition;
  return {
    update: (body) => updateJob(context, id, body),
    open: () => lifecycle.openJob(context, id).then(() => ({ opened: true, node: NO_NODE })),
    close: (options) => lifecycle.closeJob(context, id, options),
    flush: (options) => flushJob(context, id, options),
    postData: (data) => postData(context, id, data),
    reset: (options) => lifecycle.resetJob(context, id, options).then(() => ACKNOWLEDGED),
    delete: (options) => lifecycle.deleteJob(context, id, options).then(() => ACKNOWLEDGED),
    deleteExpiredData: () =>
      holdJob(context, id, async (held, scope) => {
        await ensureJobIndices(scope);
        await deleteExpiredData(scope, held.job.checkpoint);
      }),
    messages: () => builtInJobs(context).messages(id),

    forecast: (options) => forecastJob(context, id, options),
    deleteForecasts: (ids) => deleteForecasts(context, id, ids),

    async snapshots() {
      const stored = await new Snapshots({ ...context, job }).list().catch(ignoreMissing);
      return (stored ?? []).map((snapshot) => describeSnapshot(id, snapshot));
    },
    updateSnapshot: (snapshotId, update) => updateSnapshot(context, id, snapshotId, update),
    deleteSnapshot: (snapshotId) => deleteSnapshot(context, id, snapshotId),
    revert: (snapshotId, deletesResults) => revertJob(context, id, snapshotId, deletesResults),
    reanalyze: (options) => reanalyzeJob(context, id, options),

    putDatafeed: (datafeedId, body) => putDatafeed(context, id, datafeedId, body),
    updateDatafeed: (body) => updateDatafeed(context, id, body),
    deleteDatafeed: (options) => lifecycle.deleteDatafeed(context, id, options),
    startDatafeed: (period) =>
      lifecycle.startDatafeed(context, id, period).then(() => ({ started: true, node: NO_NODE })),
    stopDatafeed: (options) => lifecycle.stopDatafeed(context, id, options),
    previewDatafeed: (period) => previewDatafeed(context.cluster, job, datafeedOf(record), period),
  };
}
