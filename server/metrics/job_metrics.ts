import countBy from 'lodash/countBy';
import type { JobOverview } from '../../common/anomaly/api';
import type { ModelSizeStats } from '../../common/anomaly/results';
import { SECOND } from '../../common/duration';
import { FEATURES } from '../../common/jobs';
import type { Feature, Health, Runner } from '../../common/jobs';
import { rolledUntil } from '../../common/rollup/progress';
import type { RollupJob } from '../../common/rollup/types';
import type { TransformStats } from '../../common/transform/responses';
import { AnomalyService } from '../anomaly/service';
import { plainState } from '../jobs/watched_job';
import type { RequestContext } from '../request_context';
import { RollupService } from '../rollup/service';
import { TransformService } from '../transform/service';
import type { Metric, Sample } from './exposition';

const STATES = ['running', 'stopped', 'failed'] as const;
const HEALTHS: Array<Health['status']> = ['green', 'yellow', 'red', 'unknown'];

interface JobFigures {
  labels: { job_type: Feature; job_id: string; runner: Runner };
  state: (typeof STATES)[number];
  health: Health['status'];
  /** The time in the data up to which it has done its work. */
  doneUntil?: number;
  documents: number;
  model?: ModelSizeStats;
}

function ofAnomalyJob({ stats, datafeed_stats: feed }: JobOverview): JobFigures {
  const { job_id, runner, data_counts: counts } = stats;
  // A job without a datafeed runs by being open to posted data.
  const isFed = stats.state === 'opened' && !feed;
  return {
    labels: { job_type: 'anomaly', job_id, runner },
    state: isFed
      ? 'running'
      : plainState(stats.state === 'failed' ? 'failed' : (feed?.state ?? 'stopped')),
    health: stats.health.status,
    doneUntil: feed?.read_until ?? counts.latest_record_timestamp,
    documents: counts.processed_record_count,
    model: stats.model_size_stats,
  };
}

const ofRollup = (job: RollupJob): JobFigures => ({
  labels: { job_type: 'rollup', job_id: job.config.id, runner: job.runner },
  state: plainState(job.status.job_state),
  health: job.health.status,
  doneUntil: rolledUntil(job),
  documents: job.stats.documents_processed,
});

function ofTransform({ id, runner, state, health, stats, checkpointing }: TransformStats) {
  const { last, next, last_search_time } = checkpointing;
  const bound = last.time_upper_bound_millis || last.timestamp_millis;
  // A search that finds no change makes no checkpoint, yet leaves the transform up to date.
  const isIdle = bound && !next && health.status === 'green';
  return {
    labels: { job_type: 'transform', job_id: id, runner },
    state: plainState(state),
    health: health.status,
    doneUntil: isIdle ? Math.max(bound, last_search_time ?? 0) : bound || undefined,
    documents: stats.documents_processed,
  } satisfies JobFigures;
}

async function readJobs(context: RequestContext): Promise<JobFigures[]> {
  const anomaly = new AnomalyService(context);
  const [anomalies, rollups, transforms] = await Promise.all([
    anomaly.list().then((jobs) => anomaly.overviews(jobs)),
    new RollupService(context).list(),
    new TransformService(context).stats(undefined, {}),
  ]);
  return [...anomalies.map(ofAnomalyJob), ...rollups.map(ofRollup), ...transforms.map(ofTransform)];
}

/** With the zeros, so that an alert on a count always has a series to look at. */
function countsOf(jobs: JobFigures[]): Sample[] {
  const counts = countBy(jobs, ({ labels, state, health }) => [labels.job_type, state, health]);
  return FEATURES.flatMap((job_type) =>
    STATES.flatMap((state) =>
      HEALTHS.map((health): Sample => [
        { job_type, state, health },
        counts[[job_type, state, health].join()] ?? 0,
      ]),
    ),
  );
}

/** Of the jobs that the caller may see. */
export async function jobMetrics(context: RequestContext): Promise<Metric[]> {
  const jobs = await readJobs(context);
  const now = Date.now();
  const each = (valueOf: (job: JobFigures) => number | undefined) =>
    jobs.map((job): Sample => [job.labels, valueOf(job)]);
  return [
    { name: 'tidemark_jobs', help: 'Jobs by state and health.', samples: countsOf(jobs) },
    {
      name: 'tidemark_job_status',
      help: "Always 1, with the job's state and health as labels.",
      samples: jobs.map(({ labels, state, health }) => [{ ...labels, state, health }, 1]),
    },
    {
      name: 'tidemark_job_lag_seconds',
      help: 'How far a running or failed job is behind the clock.',
      samples: each(({ state, doneUntil }) =>
        state === 'stopped' || doneUntil === undefined
          ? undefined
          : Math.max(0, now - doneUntil) / SECOND,
      ),
    },
    {
      name: 'tidemark_job_processed_documents_total',
      help: 'Source documents that the job has read.',
      samples: each(({ documents }) => documents),
    },
    {
      name: 'tidemark_job_model_bytes',
      help: "The size of an anomaly job's models.",
      samples: each(({ model }) => model?.model_bytes),
    },
    {
      name: 'tidemark_job_model_limit_bytes',
      help: "The most that an anomaly job's models may take.",
      samples: each(({ model }) => model?.model_bytes_memory_limit),
    },
    {
      name: 'tidemark_server_model_bytes',
      help: 'The memory that this server has set aside for all the models that it has loaded.',
      samples: [[{}, context.threads.memory.usedBytes]],
    },
    {
      name: 'tidemark_server_model_budget_bytes',
      help: 'The most that this server sets aside for models.',
      samples: [[{}, context.threads.memory.budgetBytes]],
    },
  ];
}
