import { parseDuration, SECOND } from '../../common/duration';
import { badRequest } from '../../common/errors';
import type { Health, JobMessage } from '../../common/jobs';
import { childrenOf } from '../../common/transform/aggregations';
import type {
  Transform,
  TransformConfig,
  TransformDraft,
  TransformUpdate,
} from '../../common/transform/config';
import type {
  TransformList,
  TransformPreview,
  TransformStats,
} from '../../common/transform/responses';
import { builtInOptions, isClusterAtLeast } from '../../common/transform/runner_options';
import type { Cluster, QueryParams } from '../cluster/cluster';
import { path } from '../cluster/path';
import type { ClusterPath } from '../cluster/path';
import { search } from '../cluster/search';
import { jobFailed } from '../jobs/health';
import { readNative } from '../jobs/runner_selection';
import type { HttpMethod } from '../ports';
import { SOURCE_ISSUES } from '../sources';
import { deleteDestination } from './destination/destination_index';
import { missing, noCheckpoint, notStarted } from './refusals';
import type {
  Checking,
  Forcing,
  Saving,
  Starting,
  Stopping,
  TransformRunner,
  Waiting,
} from './runner';
import { awaitsSource, checkPlainDestination } from './definition/validation';
import { verifyNative } from './verify/native_check';

const PAGE = 1000;
const NOTIFICATIONS = '.transform-notifications-read';
/** The cluster's own time-out must come first, as its message says more. */
const GRACE_MS = 10 * SECOND;

/** Clusters before 8.6 report no health. */
function reportedHealth({ health, state, reason }: Partial<TransformStats>): Health {
  if (health) return { ...health, status: health.status.toLowerCase() as Health['status'] };
  return state === 'failed' ? { status: 'red', issues: [jobFailed(reason)] } : { status: 'green' };
}

/** The cluster calls a transform green that has never read a document. */
function healthOf(stats: TransformStats): Health {
  const health = reportedHealth(stats);
  const hasReadNothing =
    stats.checkpointing.last.checkpoint > 0 && !stats.stats.documents_processed;
  if (health.status !== 'green' || !hasReadNothing) return health;
  const details = 'No document has matched the query and had a value for every group.';
  return { status: 'yellow', issues: [SOURCE_ISSUES.noData(details)] };
}

/** Forwards to the cluster's own transform API. */
export class NativeRunner implements TransformRunner {
  readonly name = 'elasticsearch';

  constructor(private readonly cluster: Cluster) {}

  async has(id: string) {
    return (await this.list([id])).length > 0;
  }

  async list(patterns: string[]): Promise<Transform[]> {
    const transforms = await this.readAll<Transform>(patterns, (one) => path`/_transform/${one}`);
    return transforms.map((transform) => this.labelled(transform));
  }

  async stats(patterns: string[]): Promise<TransformStats[]> {
    const all = await this.readAll<TransformStats>(
      patterns,
      (one) => path`/_transform/${one}/_stats`,
    );
    return all.map((stats) => ({ ...stats, runner: this.name, health: healthOf(stats) }));
  }

  preview(config: TransformDraft, options: Waiting) {
    return this.send<TransformPreview>('POST', path`/_transform/_preview`, options, config);
  }

  async create(id: string, config: TransformConfig, options: Saving) {
    if (config.sync && !options.defer_validation) await checkPlainDestination(this.cluster, config);
    // The cluster lets an unattended transform start without its source, but not be saved so.
    const defer_validation =
      options.defer_validation || (await awaitsSource(this.cluster, config)) || undefined;
    await this.send('PUT', path`/_transform/${id}`, { ...options, defer_validation }, config);
  }

  async update(id: string, update: TransformUpdate, options: Saving) {
    const { schedule, reconcile, ...native } = update;
    const lacking = builtInOptions({ ...native, schedule, reconcile }, await this.cluster.status());
    if (lacking.length > 0) {
      throw badRequest(
        `Only the built-in runner offers [${lacking.join(', ')}]. Clone transform [${id}] to use it`,
      );
    }
    const current = await this.get(id);
    if ((update.sync || (update.dest && current.sync)) && !options.defer_validation) {
      await checkPlainDestination(this.cluster, { ...current, dest: update.dest ?? current.dest });
    }
    return this.labelled(
      await this.send<Transform>('POST', path`/_transform/${id}/_update`, options, native),
    );
  }

  async start(id: string, { force, ...options }: Starting) {
    if (options.from !== undefined && !isClusterAtLeast(await this.cluster.status(), '8.7')) {
      throw badRequest('[from] needs Elasticsearch 8.7 or the built-in runner');
    }
    if (force && (await this.statsOf(id)).state === 'failed') {
      await this.stop(id, { force, wait_for_completion: true });
    }
    await this.send('POST', path`/_transform/${id}/_start`, options);
  }

  async stop(id: string, options: Stopping) {
    await this.send('POST', path`/_transform/${id}/_stop`, options);
  }

  async scheduleNow(id: string, options: Waiting) {
    const { state } = await this.statsOf(id);
    if (!['started', 'indexing', 'waiting'].includes(state)) throw notStarted(id);
    if (isClusterAtLeast(await this.cluster.status(), '8.7')) {
      await this.send('POST', path`/_transform/${id}/_schedule_now`, options);
    } else if ((await this.get(id)).sync) {
      // An older cluster has no such call, but looks for changes as soon as a transform starts.
      await this.stop(id, { ...options, wait_for_completion: true });
      await this.start(id, options);
    }
  }

  async reset(id: string, options: Forcing) {
    await this.send('POST', path`/_transform/${id}/_reset`, options);
  }

  async delete(
    id: string,
    { delete_dest_index, ...options }: Forcing & { delete_dest_index?: boolean },
  ) {
    // The index goes first: once the transform is gone, a retry could not name it.
    if (delete_dest_index && (options.force || (await this.statsOf(id)).state === 'stopped')) {
      const { dest } = await this.get(id);
      // Stopping also proves the right to change the transform.
      await this.stop(id, { ...options, wait_for_completion: true });
      await deleteDestination(this.cluster, dest.index);
    }
    await this.send('DELETE', path`/_transform/${id}`, options);
  }

  async messages(id: string) {
    const { create_time } = await this.get(id);
    // Messages outlive a transform, so an earlier one with this id may have left some.
    const filter = [{ term: { transform_id: id } }, { range: { timestamp: { gte: create_time } } }];
    const { hits } = await search<JobMessage>(
      this.cluster,
      NOTIFICATIONS,
      {
        size: 200,
        query: { bool: { filter } },
        sort: { timestamp: 'desc' },
        _source: ['timestamp', 'level', 'message'],
      },
      { ignore_unavailable: true },
    );
    const messages = hits.hits.flatMap(({ _source }) => _source ?? []);
    return { count: messages.length, messages };
  }

  async verify(id: string, options: Checking) {
    const config = await this.get(id);
    const { last } = (await this.statsOf(id)).checkpointing;
    if (last.checkpoint === 0) throw noCheckpoint(id);
    const subject = { id, config, bound: last.time_upper_bound_millis, isNative: true };
    return verifyNative(this.cluster, subject, options);
  }

  async repair(id: string): Promise<never> {
    throw badRequest(
      `Transform [${id}] is run by Elasticsearch, which alone can write its rows. Reset it to rebuild them, or clone it to the built-in runner`,
    );
  }

  private labelled({ pivot, ...transform }: Transform): Transform {
    // The cluster returns `aggs` where it was given that name.
    const { aggs: _aggs, ...rest } = (pivot ?? {}) as { aggs?: unknown };
    const named = pivot && { ...rest, group_by: pivot.group_by, aggregations: childrenOf(pivot) };
    return { ...transform, pivot: named, runner: this.name };
  }

  private async get(id: string): Promise<Transform> {
    const [transform] = await this.list([id]);
    if (!transform) throw missing(id);
    return transform;
  }

  private async statsOf(id: string): Promise<TransformStats> {
    const [stats] = await this.stats([id]);
    if (!stats) throw missing(id);
    return stats;
  }

  /** One pattern at a time, since a name that the cluster lacks would fail them all. */
  private async readAll<Item>(patterns: string[], pathOf: (pattern: string) => ClusterPath) {
    const items: Item[] = [];
    for (const pattern of patterns) {
      for (let from = 0, isFull = true; isFull; from += PAGE) {
        const page = await readNative(this.cluster, 'transform', () =>
          this.send<TransformList<Item>>('GET', pathOf(pattern), { from, size: PAGE }),
        );
        items.push(...(page?.transforms ?? []));
        isFull = page?.transforms.length === PAGE;
      }
    }
    return items;
  }

  private send<T>(method: HttpMethod, to: ClusterPath, options: object, body?: object) {
    const { timeout } = options as Waiting;
    const timeoutMs = timeout === undefined ? undefined : parseDuration(timeout) + GRACE_MS;
    return this.cluster.request<T>(method, to, { query: options as QueryParams, body, timeoutMs });
  }
}
