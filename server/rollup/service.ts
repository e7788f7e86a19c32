import { badRequest, notFound } from '../../common/errors';
import { isWildcard, selectByExpression, splitExpression } from '../../common/id_patterns';
import type { Runner } from '../../common/jobs';
import { builtInOptionsOf } from '../../common/rollup/job_config';
import type { RollupConfig } from '../../common/rollup/job_config';
import type { RollupJob } from '../../common/rollup/types';
import { ignoreMissing } from '../cluster/errors';
import { listFields, refresh } from '../cluster/indices';
import { search } from '../cluster/search';
import { selectRunner } from '../jobs/runner_selection';
import type { RequestContext } from '../request_context';
import { alreadyExists, BuiltInRunner, mustBeStopped } from './built_in_runner';
import { jobsIn } from './catalog';
import type { StoredJob } from './catalog';
import { sampleArrayFields } from './indexer/array_probe';
import { checkLeftovers } from './leftovers';
import { NativeRunner } from './native_runner';
import { findRowEdges } from './queries';
import { findUnmapped, inspectIndex, readSourceFields, removeFromIndex } from './rollup_index';
import type { RollupRunner, StopRequest } from './runner';

interface CreateOptions {
  runner?: Runner;
  /** What becomes of rows that a deleted job with the same id left in the rollup index. */
  existing_data?: 'keep' | 'delete';
}

const missing = (id: string) => notFound(`Task for Rollup Job [${id}] not found`);

/** Rollup jobs, whichever runner has them. */
export class RollupService {
  readonly builtIn: BuiltInRunner;
  private readonly native: NativeRunner;

  constructor(private readonly context: RequestContext) {
    this.builtIn = new BuiltInRunner(context);
    this.native = new NativeRunner(context);
  }

  /** As in Elasticsearch, an id that names no job gives no job and no error. */
  async list(expression = '_all'): Promise<RollupJob[]> {
    const ids = splitExpression(expression);
    if (!ids.some(isWildcard)) {
      const found = await Promise.all([...new Set(ids)].map((id) => this.find(id)));
      return found.filter((job) => job !== undefined);
    }
    const [native, builtIn] = await Promise.all([this.native.list(), this.builtIn.list()]);
    const byId = new Map([...native, ...builtIn].map((job) => [job.config.id, job]));
    const jobs = [...byId.values()].sort((a, b) => (a.config.id < b.config.id ? -1 : 1));
    return selectByExpression(jobs, ids.filter((id) => isWildcard(id) || byId.has(id)).join(), {
      namesOf: ({ config }) => [config.id],
      describeMissing: (id) => missing(id).message,
    });
  }

  async get(id: string): Promise<RollupJob> {
    const job = await this.find(id);
    if (!job) throw missing(id);
    return job;
  }

  async create(config: RollupConfig, { runner, existing_data }: CreateOptions): Promise<void> {
    const { cluster } = this.context;
    const { id, rollup_index: index } = config;
    if ((await this.builtIn.jobs.exists(id)) || (await this.native.find(id)))
      throw alreadyExists(id);
    await this.context.access.require({ read: [config.index_pattern] }, `rollup job [${id}]`);
    const source = await readSourceFields(cluster, config);
    if (config.query) {
      // A query that the cluster cannot read should fail now, not at the first run.
      await search(cluster, config.index_pattern, {
        size: 0,
        terminate_after: 1,
        query: config.query,
      });
    }
    const meta = await inspectIndex(cluster, index);
    const earlier = meta && jobsIn(index, meta).find((job) => job.config.id === id);
    const hasRows = earlier && (await this.hasRows(earlier));
    if (earlier && hasRows) checkLeftovers(config, earlier, existing_data);
    const keeps = earlier && hasRows && existing_data === 'keep';
    const status = (await cluster.status()).features.rollup;
    const selected = selectRunner(status, runner, [
      ...builtInOptionsOf(config),
      ...(keeps ? ['existing_data=keep'] : []),
      ...(meta && !meta._rollup ? ['a rollup index that a built-in job created'] : []),
    ]);
    // Elasticsearch's runner would count a document once for each of its values.
    const isOpen = selected === 'elasticsearch' && runner === undefined;
    const hasArrays = isOpen && (await sampleArrayFields(cluster, config)).length > 0;
    const chosen = hasArrays ? 'tidemark' : selected;
    if (meta) await findUnmapped(cluster, config, source);
    if (keeps) {
      await this.builtIn.takeOver(config, source, earlier);
    } else {
      if (earlier) await removeFromIndex(cluster, config);
      await this.runner(chosen).create(config, source);
    }
  }

  async start(id: string): Promise<void> {
    await this.runner((await this.get(id)).runner).start(id);
  }

  async stop(id: string, request: StopRequest): Promise<void> {
    await this.runner((await this.get(id)).runner).stop(id, request);
  }

  async delete(id: string, options: { force?: boolean; delete_data?: boolean }): Promise<void> {
    const { config, runner, status } = await this.get(id);
    if (options.force || status.job_state === 'stopping') {
      await this.runner(runner).stop(id, { wait_for_completion: true });
    } else if (!['stopped', 'failed'].includes(status.job_state)) {
      throw mustBeStopped('delete', id, status.job_state);
    }
    await this.runner(runner).delete(id);
    if (options.delete_data) await removeFromIndex(this.context.cluster, config);
  }

  /** Moves a stopped native job to the built-in runner, which goes on in the same index. */
  async adopt(id: string): Promise<void> {
    const job = await this.native.find(id);
    if (!job) {
      await this.get(id);
      throw badRequest(`Rollup job [${id}] already runs on the built-in runner`);
    }
    if (job.status.job_state !== 'stopped') throw mustBeStopped('adopt', id, job.status.job_state);
    // Both exist only where an earlier adoption was cut short, and the native job is whole.
    if (await this.builtIn.jobs.exists(id))
      await this.builtIn.jobs.hold(id, (held) => held.delete());
    const { cluster } = this.context;
    const source = await listFields(cluster, job.config.index_pattern).catch(ignoreMissing);
    const retire = () => this.native.delete(id);
    const earlier = { hasNativeRows: true, job, retire };
    await this.builtIn.takeOver(job.config, source ?? new Map(), earlier);
  }

  /** The built-in runner, for what only it can do with a job. */
  async requireBuiltIn(id: string, action: string): Promise<BuiltInRunner> {
    if ((await this.get(id)).runner === 'tidemark') return this.builtIn;
    throw badRequest(
      `Elasticsearch's runner cannot ${action} rollup job [${id}]. Stop the job and [_adopt] it to move it to the built-in runner.`,
    );
  }

  private async find(id: string): Promise<RollupJob | undefined> {
    return (await this.builtIn.find(id)) ?? this.native.find(id);
  }

  private async hasRows({ config, index }: StoredJob): Promise<boolean> {
    await refresh(this.context.cluster, index);
    return (await findRowEdges(this.context.cluster, config, index)) !== undefined;
  }

  private runner(name: Runner): RollupRunner {
    return name === 'tidemark' ? this.builtIn : this.native;
  }
}
