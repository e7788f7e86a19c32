import union from 'lodash/union';
import { HOUR, MINUTE, parseDuration } from '../../../common/duration';
import { conflict } from '../../../common/errors';
import { stringifyJson } from '../../../common/json';
import type { Step, StepResult } from '../../jobs/job_kind';
import { frequencyOf } from '../datafeed/datafeed_rules';
import { FeedReader } from '../datafeed/feed_reader';
import { sourceOf } from '../datafeed/source';
import type { Source } from '../datafeed/source';
import { checkForLateData, nextCheckAt } from '../delayed/delayed_check';
import { readLiveSettings } from '../lists/live_settings';
import { Analysis, loadModel } from '../model/analysis';
import type { LoadedModel } from '../model/analysis';
import { deleteExpiredData } from '../model/retention';
import { Snapshots } from '../model/snapshots';
import { floorTo } from '../../../common/anomaly/explorer_grid';
import { modelWarnings } from '../stats/health';
import type { Checkpoint, Definition, FeedRun, JobScope, StoredDatafeed } from '../state/job_types';

/** Mappings change when indices roll over, so the way to read them is chosen afresh. */
const READER_LIFE_MS = 10 * MINUTE;
const DEFAULT_SNAPSHOT_INTERVAL = '3h';
const TIDY_INTERVAL_MS = 6 * HOUR;

export interface Carried {
  /** The definition that the rest was built from. */
  fingerprint: string;
  model: LoadedModel;
  reader: FeedReader;
  readerExpiresAt: number;
}

type AnomalyStep = Step<Definition, Checkpoint, Carried>;
type Outcome = StepResult<Checkpoint, Carried>;

/** One step of a datafeed: read on, finalise buckets, store, and say when to go on. */
class FeedStep {
  private readonly scope: JobScope;
  private readonly source: Source;
  private readonly snapshots: Snapshots;
  private readonly delay: number;
  private readonly droppedTerms = new Set<string>();
  private readonly startedAt = Date.now();

  constructor(
    private readonly step: AnomalyStep,
    private readonly datafeed: StoredDatafeed,
    private readonly feed: FeedRun,
  ) {
    const { definition, cluster, settings } = step;
    this.scope = { job: definition.job, cluster, settings };
    this.source = sourceOf(cluster, definition.job, datafeed);
    this.snapshots = new Snapshots(this.scope);
    this.delay = parseDuration(datafeed.query_delay);
  }

  async run(): Promise<Outcome> {
    const { step, scope, feed } = this;
    const [carried, live] = await Promise.all([this.load(), readLiveSettings(step, scope.job)]);
    const analysis = new Analysis(scope, step.checkpoint, carried.model, live);
    const visibleUntil = this.startedAt - this.delay;
    const target = carried.reader.alignEnd(Math.min(feed.end ?? Infinity, visibleUntil));
    const isCaughtUp = await this.readUpTo(analysis, carried.reader, target);
    if (isCaughtUp && (analysis.hasChanged || !feed.real_time)) await analysis.writeInterim();
    const saved = this.withProgress(await analysis.save(), carried.reader, target);
    const { checkpoint, next } = isCaughtUp
      ? await this.afterCatchingUp(saved, visibleUntil)
      : { checkpoint: saved, next: 'now' as const };
    this.noteNewWarnings(checkpoint);
    const afterCommit = () => this.snapshots.release(step.checkpoint.position, checkpoint.position);
    return {
      checkpoint,
      next,
      carried,
      afterCommit: analysis.hasChanged ? afterCommit : undefined,
    };
  }

  private async load(): Promise<Carried> {
    const { carried, definition, checkpoint } = this.step;
    const fingerprint = stringifyJson(definition);
    const kept = carried?.fingerprint === fingerprint ? carried : undefined;
    if (kept && kept.readerExpiresAt > this.startedAt) return kept;
    const [model, reader] = await Promise.all([
      kept?.model ?? loadModel(this.scope, checkpoint),
      FeedReader.create(definition.job, this.source),
    ]);
    return { fingerprint, model, reader, readerExpiresAt: this.startedAt + READER_LIFE_MS };
  }

  /** True once everything before the target is read and its buckets are finalised. */
  private async readUpTo(analysis: Analysis, reader: FeedReader, target: number) {
    const { checkpoint, deadline, pageSize } = this.step;
    const shouldStop = () => deadline.hasPassed();
    for (;;) {
      if (!(await analysis.closeBuckets(analysis.readUntil, shouldStop))) return false;
      const from = analysis.readUntil;
      const skip = checkpoint.skipped.find(({ to }) => from !== undefined && from < to);
      if (skip && from !== undefined && from >= skip.from) {
        await analysis.skipTo(skip.to);
        continue;
      }
      if (from !== undefined && from >= target) return true;
      const to = Math.min(target, skip?.from ?? target);
      for await (const chunk of reader.read(this.source, { from, to, pageSize, shouldStop })) {
        chunk.droppedTerms?.forEach((name) => this.droppedTerms.add(name));
        await analysis.feed(chunk);
        await analysis.closeBuckets(chunk.until, shouldStop);
      }
      if (shouldStop() && analysis.readUntil !== to) return false;
    }
  }

  private withProgress(checkpoint: Checkpoint, reader: FeedReader, target: number): Checkpoint {
    const { timing, dropped_terms: dropped } = checkpoint;
    const names = union(dropped?.names, [...this.droppedTerms]);
    const start_ms = Math.min(this.step.checkpoint.position.read_until ?? 0, target);
    return {
      ...checkpoint,
      extraction: reader.kind,
      feed: { ...this.feed, search_interval: { start_ms, end_ms: target } },
      dropped_terms: names.length > 0 ? { since: this.startedAt, ...dropped, names } : undefined,
      timing: {
        ...timing,
        searches: timing.searches + this.source.searches,
        search_ms: timing.search_ms + this.source.searchMs,
      },
    };
  }

  private async afterCatchingUp(saved: Checkpoint, visibleUntil: number): Promise<Outcome> {
    const { feed, datafeed, step } = this;
    if (feed.end !== undefined && feed.end <= visibleUntil) {
      return this.finish(saved, 'The datafeed has reached its end time.');
    }
    const hasData = (saved.position.data_counts?.processed_record_count ?? 0) > 0;
    const empty_searches = hasData ? 0 : feed.empty_searches + Number(feed.real_time);
    if (empty_searches >= (datafeed.max_empty_searches ?? Infinity)) {
      return this.finish(
        saved,
        `The datafeed has stopped: ${empty_searches} searches found no data.`,
      );
    }
    if (!feed.real_time) step.note('info', 'The datafeed has caught up, and goes on in real time.');
    const goingOn = { ...saved, feed: { ...feed, ...saved.feed, real_time: true, empty_searches } };
    const checkpoint = await this.keepHouse(await this.checkLateData(goingOn));
    const frequency = frequencyOf(this.scope.job, datafeed);
    const nextSearch = Math.min(floorTo(visibleUntil, frequency) + frequency, feed.end ?? Infinity);
    const nextCheck = nextCheckAt(this.scope.job, datafeed, checkpoint);
    return { checkpoint, next: Math.min(nextSearch + this.delay, nextCheck) };
  }

  private async finish(saved: Checkpoint, message: string): Promise<Outcome> {
    this.step.note('info', message);
    const kept = await this.snapshots.take(saved, 'Taken when the datafeed ended');
    await deleteExpiredData(this.scope, kept, this.step.checkpoint.position.model);
    const closing = this.feed.keeps_open ? {} : { opened_at: undefined, finished_at: Date.now() };
    return { checkpoint: { ...kept, ...closing, feed: undefined }, next: 'done' };
  }

  private async checkLateData(checkpoint: Checkpoint): Promise<Checkpoint> {
    if (nextCheckAt(this.scope.job, this.datafeed, checkpoint) > this.startedAt) return checkpoint;
    const { late, newlyMissed } = await checkForLateData(this.scope, this.source, checkpoint);
    if (newlyMissed > 0) {
      const message = `The datafeed missed ${newlyMissed} documents that were indexed late. Re-analyse the job to take them in, and consider a longer query_delay.`;
      this.step.note('warning', message);
    }
    return { ...checkpoint, late, checked_late_at: this.startedAt };
  }

  private async keepHouse(checkpoint: Checkpoint): Promise<Checkpoint> {
    const { background_persist_interval: interval = DEFAULT_SNAPSHOT_INTERVAL } = this.scope.job;
    const isDue = (last: number | undefined, every: number) =>
      (last ?? 0) + every <= this.startedAt;
    const kept = isDue(checkpoint.last_snapshot?.at, parseDuration(interval))
      ? await this.snapshots.take(checkpoint, 'Periodic snapshot')
      : checkpoint;
    if (!isDue(checkpoint.tidied_at, TIDY_INTERVAL_MS)) return kept;
    await deleteExpiredData(this.scope, kept, this.step.checkpoint.position.model);
    return { ...kept, tidied_at: this.startedAt };
  }

  private noteNewWarnings(checkpoint: Checkpoint): void {
    const known = modelWarnings(this.step.checkpoint).map(({ type }) => type);
    for (const { type, issue, details } of modelWarnings(checkpoint)) {
      if (!known.includes(type)) this.step.note('warning', `${issue}. ${details}`);
    }
  }
}

export function feedStep(step: AnomalyStep): Promise<Outcome> {
  const { datafeed } = step.definition;
  const { feed } = step.checkpoint;
  if (!datafeed || !feed) throw conflict(`Job [${step.id}] has no datafeed to run`);
  return new FeedStep(step, datafeed, feed).run();
}
