import { badRequest, hasStatus, notFound } from '../../common/errors';
import type { Runner } from '../../common/jobs';
import { builtInOptionsOf } from '../../common/rollup/job_config';
import type { RollupConfig } from '../../common/rollup/job_config';
import type { RollupJob, Verification } from '../../common/rollup/types';
import { ignoreMissing } from '../cluster/errors';
import { refresh } from '../cluster/indices';
import { search } from '../cluster/search';
import { JobService } from '../jobs/job_service';
import type { RequestContext } from '../request_context';
import { readFields } from '../sources';
import type { VerifyRequest } from './audit/range';
import { verify } from './audit/verify';
import { alreadyExists, BuiltInRunner } from './built_in_runner';
import { sampleArrayFields } from './indexer/array_probe';
import { NativeRunner } from './native_runner';
import { mustBeStopped } from './runner';
import { findJob } from './storage/catalog';
import type { StoredJob } from '../sources/rollups';
import { readSource } from './storage/job_source';
import { checkLeftovers } from './storage/leftovers';
import { documentsOf, findRowEdges } from './storage/queries';
import { findUnmapped, inspectIndex, removeFromIndex } from './storage/rollup_index';

interface CreateOptions {
  runner?: Runner;
  /** What becomes of rows that a deleted job with the same id left in the rollup index. */
  existing_data?: 'keep' | 'delete';
}

type Runners = { tidemark: BuiltInRunner; elasticsearch: NativeRunner };

/** Rollup jobs, whichever runner has them. */
export class RollupService extends JobService<RollupJob, Runners> {
  constructor(private readonly context: RequestContext) {
    super(
      context,
      { tidemark: new BuiltInRunner(context), elasticsearch: new NativeRunner(context) },
      {
        feature: 'rollup',
        namesOf: ({ config }) => [config.id],
        missing: (id) => notFound(`Task for Rollup Job [${id}] not found`),
        taken: alreadyExists,
      },
    );
  }

  async create(config: RollupConfig, options: CreateOptions): Promise<void> {
    try {
      await this.claim(config.id, () => this.createUnderFreeId(config, options));
    } catch (error) {
      if (hasStatus(error, 409)) await this.runners.elasticsearch.finishCreating(config);
      throw error;
    }
  }

  async delete(id: string, options: { force?: boolean; delete_data?: boolean }): Promise<void> {
    const { config, runner, status } = await this.get(id);
    if (options.force || status.job_state === 'stopping') {
      await this.runners[runner].stop(id, { wait_for_completion: true });
    } else if (!['stopped', 'failed'].includes(status.job_state)) {
      throw mustBeStopped('delete', id, status.job_state);
    }
    await this.runners[runner].delete(config, options.delete_data ?? false);
  }

  /** Moves a stopped native job to the built-in runner, which goes on in the same index. */
  adopt(id: string): Promise<void> {
    const { tidemark, elasticsearch } = this.runners;
    return this.reserve([id], async () => {
      const [native, successor] = [await elasticsearch.find(id), await tidemark.jobs.find(id)];
      if (native) {
        const { job_state: state } = native.status;
        if (state !== 'stopped') throw mustBeStopped('adopt', id, state);
        await elasticsearch.requireControl(id);
      }
      if (native && !successor) {
        const { config } = native;
        await tidemark.validate(config);
        const fields = await readFields(this.context.cluster, config.index_pattern).catch(
          ignoreMissing,
        );
        return tidemark.takeOver(
          config,
          { fields: fields ?? new Map() },
          { hasNativeRows: true, native },
        );
      }
      const { config } = await this.get(id);
      const wasCutShort =
        successor?.chore === 'delete_native_job' ||
        native?.config.rollup_index === config.rollup_index;
      if (!wasCutShort) throw badRequest(`Rollup job [${id}] already runs on the built-in runner`);
      // Holding the job finishes its chore. One that version 0.1 left half adopted has none.
      return tidemark.jobs.hold(id, async ({ save }) => {
        if (successor?.chore !== 'delete_native_job') await save({ chore: 'delete_native_job' });
      });
    });
  }

  /** Verifying only reads, so it serves native jobs too. */
  async verify(id: string, request: VerifyRequest): Promise<Verification> {
    const job = await this.get(id);
    const read = [job.config.index_pattern, job.config.rollup_index];
    await this.context.access.require({ read }, `rollup job [${id}]`);
    return verify(this.context, job, request);
  }

  /** The built-in runner, for what only it can do with a job. */
  async requireBuiltIn(id: string, action: string): Promise<BuiltInRunner> {
    const runner = await this.runnerOf(id);
    if (runner.name === 'tidemark') return runner;
    throw badRequest(
      `Elasticsearch's runner cannot ${action} rollup job [${id}]. Stop the job and [_adopt] it to move it to the built-in runner.`,
    );
  }

  private async createUnderFreeId(given: RollupConfig, { runner, existing_data }: CreateOptions) {
    const { cluster } = this.context;
    const { tidemark } = this.runners;
    const { id, rollup_index: index } = given;
    await this.context.access.require({ read: [given.index_pattern] }, `rollup job [${id}]`);
    const { job: config, source } = await readSource(cluster, given);
    if (config.query) {
      // A query that the cluster cannot read should fail now, not at the first run.
      await search(cluster, config.index_pattern, {
        size: 0,
        terminate_after: 1,
        query: config.source_job ? documentsOf(config) : config.query,
      });
    }
    const meta = await inspectIndex(cluster, index);
    const earlier = meta && findJob(meta, config);
    const hasRows = earlier && (await this.hasRows(earlier));
    if (earlier && hasRows) checkLeftovers(config, earlier, existing_data);
    const keeps = earlier && hasRows && existing_data === 'keep';
    const selected = await this.chooseRunner(runner, [
      ...builtInOptionsOf(config),
      ...(keeps ? ['existing_data=keep'] : []),
      ...(meta && !meta._rollup ? ['a rollup index that a built-in job created'] : []),
    ]);
    // Elasticsearch's runner would count a document once for each of its values.
    const isOpen = selected !== tidemark && runner === undefined;
    const hasArrays = isOpen && (await sampleArrayFields(cluster, config)).length > 0;
    const chosen = hasArrays ? tidemark : this.runners[selected.name];
    await chosen.validate(config);
    if (meta) await findUnmapped(cluster, config, source);
    if (keeps) return tidemark.takeOver(config, source, earlier);
    if (earlier) await removeFromIndex(cluster, config);
    return chosen.create(config, source);
  }

  private async hasRows({ config, index }: StoredJob): Promise<boolean> {
    await refresh(this.context.cluster, index);
    return (await findRowEdges(this.context.cluster, config, index)) !== undefined;
  }
}
