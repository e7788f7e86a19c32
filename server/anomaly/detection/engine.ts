import type { RuleAction } from '../../../common/anomaly/job_config';
import { SECOND, parseDuration } from '../../../common/duration';
import { badRequest } from '../../../common/errors';
import type { Pass } from './analysers/analyser';
import type { Occasion } from './analysers/detector_runner';
import { countBucket, toDataCounts } from './counts';
import { forecast } from './forecast';
import { GatheredInput } from './gather/bucket_input';
import type { OpenBucket } from './gather/gatherer';
import { relabelCells } from './gather/relabel';
import { JobState } from './job_state';
import { Reporter } from './report/reporter';
import { unsupportedOptions } from './setup';
import { restoreState, saveState } from './snapshot';
import type { BucketResults, Engine, EngineJob, LiveSettings, Row, Sliced, Summary } from './types';

class DetectionEngine implements Engine {
  private readonly reporter: Reporter;
  private readonly latency: number;
  private settings: Required<LiveSettings>;

  constructor(
    private readonly state: JobState,
    settings: LiveSettings,
  ) {
    const { detectors, influencers, latency = '0s' } = state.job.analysis_config;
    this.reporter = new Reporter(
      state.runners.map(({ setup }) => setup),
      influencers,
      state.job.sensitivity,
    );
    this.latency = parseDuration(latency);
    this.settings = { rules: detectors.map((one) => one.custom_rules), filters: [], events: [] };
    this.configure(settings);
  }

  get fields() {
    return this.state.gatherer.fields;
  }

  get input() {
    return new GatheredInput(this.state.gatherer);
  }

  get memoryBytes() {
    return Math.max(this.state.budget.reservedBytes, this.state.usedBytes);
  }

  get closedUntil() {
    return this.state.gatherer.closedUntil;
  }

  get firstOpenBucket() {
    return this.state.gatherer.firstOpenBucket;
  }

  get watermark() {
    return this.state.gatherer.counts.latestTime - this.latency;
  }

  add(time: number, row: Row, documents?: number): boolean {
    return this.state.gatherer.add(time, row, documents);
  }

  addRates(time: number, row: Row): void {
    this.state.gatherer.addRates(time, row);
  }

  addSummary(summary: Summary): boolean {
    return this.state.gatherer.addSummary(summary);
  }

  configure({ rules, filters, events }: LiveSettings): void {
    const current = this.settings;
    this.settings = {
      rules: rules ?? current.rules,
      filters: filters ?? current.filters,
      events: events ?? current.events,
    };
    this.state.runners.forEach((runner, index) =>
      runner.setRules(this.settings.rules[index] ?? [], this.settings.filters),
    );
  }

  *advance(time: number, partialBucket?: number) {
    const { state } = this;
    const { gatherer, span } = state;
    const { counts } = gatherer;
    let start = this.input.nextToClose;
    for (; start !== undefined && start + span <= time; start += span) {
      const bucket = gatherer.bucketAt(start);
      const results = yield* this.analyse(bucket, true, start === partialBucket);
      for (const runner of state.runners) {
        if (runner.isDueForPruning(counts.buckets)) yield* runner.prune(counts.buckets);
      }
      gatherer.close(start);
      countBucket(counts, start, bucket.events);
      state.budget.endBucket(state.usedBytes);
      const renormalization = state.peaks.observe(results.bucket);
      yield renormalization ? { ...results, renormalization } : results;
    }
  }

  *interim() {
    const open = [...this.state.gatherer.buckets.values()].sort((a, b) => a.start - b.start);
    for (const bucket of open) {
      yield yield* this.analyse(bucket, false, bucket.start + this.state.span > this.watermark);
    }
  }

  private *analyse(
    bucket: OpenBucket,
    isFinal: boolean,
    isPartial: boolean,
  ): Sliced<BucketResults> {
    const { state } = this;
    const { gatherer, span, job } = state;
    const { start: time } = bucket;
    const events = this.settings.events.filter(
      ({ start_time, end_time }) => start_time < time + span && end_time > time,
    );
    const takes = (action: RuleAction) => events.some((event) => event[action] ?? true);
    const occasion: Occasion = {
      time,
      age: gatherer.counts.buckets,
      isFinal,
      isPartial,
      scheduled: {
        skip_result: takes('skip_result'),
        skip_model_update: takes('skip_model_update'),
      },
    };
    const categorizer =
      isFinal || bucket.messages.size === 0 ? state.categorizer : state.categorizer.fork();
    const categories =
      bucket.messages.size > 0 ? yield* categorizer.learn(bucket.messages) : undefined;

    const passes: Pass[] = [];
    let members = 0;
    for (const [index, runner] of state.runners.entries()) {
      const { cells } = bucket.tables[index]!;
      const labelled = categories
        ? yield* relabelCells(
            cells,
            gatherer.layouts[index]!,
            gatherer.fields.length,
            categories.ids,
          )
        : cells;
      passes.push(yield* runner.run(occasion, labelled));
      if (runner.setup.detector.over_field_name) members += labelled.size;
    }
    if (isFinal) state.members = members;

    const header = {
      job_id: job.job_id,
      timestamp: time,
      bucket_span: span / SECOND,
      is_interim: !isFinal,
    };
    const results = yield* this.reporter.report(passes, header, bucket.events);
    if (isFinal) results.incidents = yield* state.incidents.follow(passes, results);
    if (job.model_plot_config?.annotations_enabled) {
      results.annotations = yield* this.reporter.annotate(passes, header);
    }
    if (isFinal && categories) results.categories = categories.definitions;
    if (events.length > 0) results.bucket.scheduled_events = events.map((one) => one.description);
    return results;
  }

  skipTo(time: number): void {
    const { gatherer, span } = this.state;
    const end = Math.ceil(time / span) * span;
    if (end > (gatherer.closedUntil ?? end)) this.state.incidents.interrupt();
    for (const start of gatherer.buckets.keys()) if (start < end) gatherer.close(start);
    gatherer.close(end - span);
  }

  forecast(forecastId: string, duration: number) {
    return forecast(this.state, forecastId, duration);
  }

  dataCounts() {
    const { gatherer, job } = this.state;
    return toDataCounts(gatherer.counts, job.job_id, gatherer.fields.length);
  }

  modelSizeStats() {
    return this.state.modelSizeStats();
  }

  categories() {
    const { categorizer } = this.state;
    return categorizer.all.map((category) => categorizer.define(category));
  }

  save() {
    return saveState(this.state);
  }
}

function stateFor(job: EngineJob): JobState {
  const reasons = unsupportedOptions(job);
  if (reasons.length > 0) throw badRequest(reasons.join('; '));
  return new JobState(job);
}

/** Throws a 400 if the job has options that the engine cannot honour. */
export const createEngine = (job: EngineJob, settings: LiveSettings = {}): Engine =>
  new DetectionEngine(stateFor(job), settings);

/**
 * An engine that goes on exactly as the one that saved the lines would have. The job may differ in
 * whatever an update can change, such as its rules, limits and model plot.
 */
export function* restoreEngine(
  job: EngineJob,
  lines: Iterable<string>,
  settings: LiveSettings = {},
): Sliced<Engine> {
  const state = stateFor(job);
  yield* restoreState(state, lines);
  return new DetectionEngine(state, settings);
}
