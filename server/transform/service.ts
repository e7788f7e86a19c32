import { badRequest, notFound } from '../../common/errors';
import { isWildcard, splitExpression } from '../../common/id_patterns';
import type { Runner } from '../../common/jobs';
import type {
  Transform,
  TransformConfig,
  TransformDraft,
  TransformUpdate,
} from '../../common/transform/config';
import type { TransformPreview, Verification } from '../../common/transform/responses';
import { builtInOptions } from '../../common/transform/runner_options';
import { selectRunner } from '../jobs/runner_selection';
import type { RequestContext } from '../request_context';
import { BuiltInRunner } from './built_in_runner';
import { findNativeHazards } from './native_hazards';
import { NativeRunner } from './native_runner';
import { alreadyExists, describeMissing } from './refusals';
import type { Checking, Saving, Stopping, TransformRunner, Waiting } from './runner';
import { checkSource } from './validation';
import { findWarnings } from './warnings';

interface Choosing {
  runner?: Runner;
}

interface Matching {
  allow_no_match?: boolean;
}

function checkId(id: string, body: { id?: string }): void {
  if (body.id === undefined || body.id === id) return;
  throw badRequest(`Inconsistent id; [${body.id}] in the body differs from [${id}] in the path`);
}

const withWarnings = <T>(answer: T, warnings: string[]) =>
  warnings.length > 0 ? { ...answer, warnings } : answer;

/** All transforms, whoever runs them. */
export class Transforms {
  private readonly runners: Record<Runner, TransformRunner>;

  constructor(private readonly context: RequestContext) {
    this.runners = {
      tidemark: new BuiltInRunner(context),
      elasticsearch: new NativeRunner(context.cluster),
    };
  }

  async runnerOf(id: string): Promise<TransformRunner> {
    if (isWildcard(id) || id.includes(','))
      throw badRequest(`[${id}] must be the id of one transform`);
    const runner = await this.findRunner(id);
    if (!runner) throw notFound(describeMissing(id));
    return runner;
  }

  list(expression: string | undefined, options: Matching) {
    return this.collect(expression, options, (runner, pattern) => runner.list(pattern));
  }

  stats(expression: string | undefined, options: Matching) {
    return this.collect(expression, options, (runner, pattern) => runner.stats(pattern));
  }

  async preview(
    config: TransformDraft,
    { runner, ...options }: Choosing & Waiting,
  ): Promise<TransformPreview> {
    const { chosen, needs, risks } = await this.choose(config, runner);
    const warnings = [...(await this.warningsFor(config)), ...risks];
    const preview = await chosen.preview(config, options);
    return withWarnings({ ...preview, needs_built_in_runner: needs }, warnings);
  }

  async previewSaved(id: string, options: Choosing & Waiting) {
    const [saved] = (await (await this.runnerOf(id)).list(id)) as [Transform];
    const { source, dest, pivot, latest, settings, sync, runner } = saved;
    return this.preview({ source, dest, pivot, latest, settings, sync }, { runner, ...options });
  }

  async create(id: string, config: TransformConfig, { runner, ...options }: Choosing & Saving) {
    checkId(id, config);
    const { chosen, risks } = await this.choose(config, runner);
    if (await this.findRunner(id)) throw alreadyExists(id);
    const warnings = [...(await this.warningsFor(config, options)), ...risks];
    await chosen.create(id, config, options, warnings);
    return withWarnings({ acknowledged: true }, warnings);
  }

  async update(id: string, update: TransformUpdate, options: Saving) {
    checkId(id, update);
    const updated = await (await this.runnerOf(id)).update(id, update, options);
    return withWarnings(updated, await this.warningsFor(updated, options));
  }

  /** Stops all that it can before it reports the first that it could not. */
  async stop(expression: string, { allow_no_match, ...options }: Stopping & Matching) {
    if (options.force && options.wait_for_checkpoint) {
      throw badRequest('[force] and [wait_for_checkpoint] cannot both be true');
    }
    const running = (await this.stats(expression, { allow_no_match })).filter(
      ({ state, id }) => state !== 'stopped' || id === expression,
    );
    const errors: unknown[] = [];
    for (const { id, runner } of running) {
      await this.runners[runner].stop(id, options).catch((error: unknown) => errors.push(error));
    }
    if (errors.length > 0) throw errors[0];
  }

  async check(id: string, verb: 'verify' | 'repair', options: Checking): Promise<Verification> {
    const startedAt = Date.now();
    const runner = await this.runnerOf(id);
    const findings = await runner[verb](id, options);
    return { id, runner: runner.name, took: Date.now() - startedAt, ...findings };
  }

  private async findRunner(id: string): Promise<TransformRunner | undefined> {
    for (const runner of Object.values(this.runners)) if (await runner.has(id)) return runner;
    return undefined;
  }

  /** A definition that the cluster would get wrong goes there only if asked to, with a warning. */
  private async choose(config: TransformDraft, requested: Runner | undefined) {
    const { cluster } = this.context;
    const status = await cluster.status();
    const name = selectRunner(status.features.transform, requested, builtInOptions(config, status));
    const hazards = name === 'elasticsearch' ? await findNativeHazards(cluster, config) : [];
    if (requested === undefined && hazards.length > 0) {
      return { chosen: this.runners.tidemark, needs: hazards.map(({ need }) => need), risks: [] };
    }
    return { chosen: this.runners[name], risks: hazards.map(({ warning }) => warning) };
  }

  private async warningsFor(config: TransformDraft, { defer_validation }: Saving = {}) {
    const fields = defer_validation ? undefined : await checkSource(this.context.cluster, config);
    return findWarnings(config, fields);
  }

  private async collect<Item extends { id: string }>(
    expression: string | undefined,
    { allow_no_match = true }: Matching,
    read: (runner: TransformRunner, pattern: string) => Promise<Item[]>,
  ): Promise<Item[]> {
    const found = new Map<string, Item>();
    for (const part of splitExpression(expression)) {
      const pattern = part === '_all' ? '*' : part;
      const { elasticsearch, tidemark } = this.runners;
      const items = (
        await Promise.all([read(elasticsearch, pattern), read(tidemark, pattern)])
      ).flat();
      if (items.length === 0 && !(allow_no_match && isWildcard(part))) {
        throw notFound(describeMissing(part));
      }
      for (const item of items) found.set(item.id, item);
    }
    return [...found.values()].sort((a, b) => (a.id < b.id ? -1 : 1));
  }
}
