import pLimit from 'p-limit';
import type { TidemarkError } from '../../common/errors';
import { selectByExpression, splitExpression } from '../../common/id_patterns';
import type { Matching } from '../../common/id_patterns';
import type { Feature, Runner } from '../../common/jobs';
import { settleAll } from '../../common/settle';
import type { Cluster } from '../cluster/cluster';
import { selectRunner } from './runner_selection';

const CONCURRENT_JOBS = 8;

/** What the service needs of both of a feature's runners. */
export interface JobRunner<Job> {
  readonly name: Runner;
  /** Whether the id is taken, whoever may see the job. */
  has(id: string): Promise<boolean>;
  /** At least the jobs that fit any of these names or patterns with `*`, if the caller may see them. */
  list(patterns: string[]): Promise<Job[]>;
}

/** How a feature names its jobs, and refuses an id in the words of Elasticsearch's API. */
export interface Naming<Job> {
  feature: Feature;
  /** The id, and then any other name that the job answers to, such as its groups. */
  namesOf(job: Job): [string, ...string[]];
  missing(id: string): TidemarkError;
  taken(id: string): TidemarkError;
}

interface ServiceContext {
  cluster: Cluster;
  reserve<T>(names: string[], work: () => Promise<T>): Promise<T>;
}

/** One feature's jobs, whoever runs them, as one caller may see and change them. */
export class JobService<Job, Runners extends Record<Runner, JobRunner<Job>>> {
  constructor(
    private readonly shared: ServiceContext,
    readonly runners: Runners,
    private readonly naming: Naming<Job>,
  ) {}

  /** The jobs that `a,b*` or `_all` names, ordered by id. */
  list(expression?: string, matching: Matching = {}): Promise<Job[]> {
    const read = (runner: JobRunner<Job>, patterns: string[]) => runner.list(patterns);
    return this.collect(expression, matching, read, this.naming.namesOf);
  }

  async runnerOf(id: string): Promise<Runners[Runner]> {
    const runner = await this.findRunner(id);
    if (!runner) throw this.naming.missing(id);
    return runner;
  }

  /** The one job with this id. */
  async get(id: string): Promise<Job> {
    for (const runner of [this.runners.tidemark, this.runners.elasticsearch]) {
      const job = (await runner.list([id])).find((found) => this.naming.namesOf(found)[0] === id);
      if (job) return job;
    }
    throw this.naming.missing(id);
  }

  /** Tries every item, so that one failure does not spare the rest, and then reports the first. */
  async each<Item>(items: Item[], act: (item: Item) => Promise<unknown>): Promise<void> {
    const limit = pLimit(CONCURRENT_JOBS);
    await settleAll(items.map((item) => limit(() => act(item))));
  }

  /** The runner of a new job, given those of its options that only the built-in one offers. */
  async chooseRunner(
    requested: Runner | undefined,
    builtInOptions: string[],
  ): Promise<Runners[Runner]> {
    const status = (await this.shared.cluster.status()).features[this.naming.feature];
    return this.runners[selectRunner(status, requested, builtInOptions)];
  }

  /** Runs `create` once the id is known to be free, while no other request can take it. */
  protected claim<T>(id: string, create: () => Promise<T>, otherNames: string[] = []): Promise<T> {
    return this.reserve([id, ...otherNames], async () => {
      if (!(await this.findRunner(id))) return create();
      throw this.naming.taken(id);
    });
  }

  /** Keeps other requests that reserve any of these names waiting until `work` ends. */
  protected reserve<T>(names: string[], work: () => Promise<T>): Promise<T> {
    const keys = names.map((name) => `${this.naming.feature}/${name}`);
    return this.shared.reserve(keys, work);
  }

  /** Merges what both runners say of the jobs that an expression names. */
  protected async collect<Item>(
    expression: string | undefined,
    matching: Matching,
    read: (runner: Runners[Runner], patterns: string[]) => Promise<Item[]>,
    namesOf: (item: Item) => [string, ...string[]],
  ): Promise<Item[]> {
    const patterns = splitExpression(expression).map((part) => (part === '_all' ? '*' : part));
    const { elasticsearch, tidemark } = this.runners;
    const found = await Promise.all([read(elasticsearch, patterns), read(tidemark, patterns)]);
    const byId = new Map(found.flat().map((item) => [namesOf(item)[0], item]));
    const items = [...byId].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, item]) => item);
    return selectByExpression(items, expression, {
      ...matching,
      namesOf,
      describeMissing: (name) => this.naming.missing(name).message,
    });
  }

  private async findRunner(id: string): Promise<Runners[Runner] | undefined> {
    const { tidemark, elasticsearch } = this.runners;
    for (const runner of [tidemark, elasticsearch]) if (await runner.has(id)) return runner;
    return undefined;
  }
}
