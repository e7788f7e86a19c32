import { nextRun } from '../../common/cron';
import { parseDuration } from '../../common/duration';
import { badRequest, conflict, describeCauses, hasStatus, listCauses } from '../../common/errors';
import type { Health } from '../../common/jobs';
import type { RollupConfig } from '../../common/rollup/job_config';
import type { RollupJob, RollupStats } from '../../common/rollup/types';
import { path } from '../cluster/path';
import type { ClusterPath } from '../cluster/path';
import { readNative } from '../jobs/runner_selection';
import type { RequestContext } from '../request_context';
import { mapRows } from './rollup_index';
import type { SourceFields } from './rollup_index';
import type { RollupRunner, StopRequest } from './runner';

type NativeJob = Pick<RollupJob, 'config' | 'status' | 'stats'>;

function healthOf({ search_failures, index_failures }: RollupStats): Health {
  const count = search_failures + index_failures;
  if (count === 0) return { status: 'green' };
  const issue = 'Some of the job’s requests have failed';
  const details = `Failed searches: ${search_failures}. Failed writes: ${index_failures}. Elasticsearch’s log has the causes, and Verify shows whether rows are missing.`;
  return { status: 'yellow', issues: [{ type: 'requests_failed', issue, details, count }] };
}

function nextRunOf({ config, status }: NativeJob): number | undefined {
  try {
    return status.job_state === 'started' ? nextRun(config.cron, Date.now()) : undefined;
  } catch {
    // Elasticsearch takes a few schedules that Tidemark cannot read.
    return undefined;
  }
}

const describe = (job: NativeJob): RollupJob => ({
  ...job,
  status: { ...job.status, next_run_at: nextRunOf(job) },
  runner: 'elasticsearch',
  health: healthOf(job.stats),
});

/** Forwards to the cluster's own rollup API. */
export class NativeRunner implements RollupRunner {
  constructor(private readonly context: RequestContext) {}

  list(): Promise<RollupJob[]> {
    return this.read(path`/_rollup/job/_all`);
  }

  async find(id: string): Promise<RollupJob | undefined> {
    if (id.startsWith('_')) return undefined;
    return (await this.read(path`/_rollup/job/${id}`)).find(({ config }) => config.id === id);
  }

  async create(config: RollupConfig, source: SourceFields): Promise<void> {
    const { cluster } = this.context;
    // Elasticsearch would acknowledge such a job, and then drop it.
    if (config.cron.split('?').length !== 2) {
      throw badRequest(
        `[cron]: Elasticsearch's runner needs ? as either the day of the month or the day of the week, which [${config.cron}] lacks`,
      );
    }
    await cluster.request('PUT', path`/_rollup/job/${config.id}`, { body: config });
    // Left to itself, the index would map metrics as 32-bit floats. A caller who may not change
    // its mapping gets those, and searches say so.
    await mapRows(cluster, config, source).catch((error: unknown) => {
      if (!hasStatus(error, 403)) throw error;
    });
  }

  async start(id: string): Promise<void> {
    const answer = await this.context.cluster.request<{ started: boolean }>(
      'POST',
      path`/_rollup/job/${id}/_start`,
    );
    if (!answer.started) throw conflict(`Could not start rollup job [${id}]: it is still stopping`);
  }

  async stop(id: string, request: StopRequest): Promise<void> {
    const { cluster, settings } = this.context;
    const timeoutMs = settings.requestTimeoutMs + parseDuration(request.timeout ?? '0');
    const query = { ...request };
    await cluster.request('POST', path`/_rollup/job/${id}/_stop`, { query, timeoutMs });
  }

  async delete(id: string): Promise<void> {
    const answer = await this.context.cluster.request<{
      acknowledged: boolean;
      task_failures?: Array<{ reason: unknown }>;
    }>('DELETE', path`/_rollup/job/${id}`);
    if (answer.acknowledged) return;
    const cause = describeCauses(listCauses(answer.task_failures?.[0]?.reason));
    throw conflict(`Could not delete job [${id}]: ${cause}`);
  }

  private async read(from: ClusterPath): Promise<RollupJob[]> {
    const { cluster } = this.context;
    const answer = await readNative(cluster, 'rollup', () =>
      cluster.request<{ jobs: NativeJob[] }>('GET', from),
    );
    return answer?.jobs.map(describe) ?? [];
  }
}
