import { isRateDetector, numberFieldsOf } from '../../../common/anomaly/analysis_config';
import { floorTo } from '../../../common/anomaly/explorer_grid';
import { inputFieldsOf } from '../../../common/anomaly/job_config';
import type { JobConfig } from '../../../common/anomaly/job_config';
import type { DataCounts } from '../../../common/anomaly/results';
import { isoTime, SECOND, WEEK } from '../../../common/duration';
import type { HealthIssue } from '../../../common/jobs';
import { SOURCE_ISSUES } from '../../sources';
import { planSummaries, toNumber } from '../detection';
import type { Pulse } from '../state/job_types';
import { bucketSpanOf } from './datafeed_rules';
import type { Chunk } from './extractor';

/** Weekends recur and outages seldom do, so the longest few gaps do not count as usual. */
const GAPS_KEPT = 3;
const SHORTEST_SILENCE = 20 * SECOND;

const hasValue = (value: unknown): boolean => value != null;
const hasNumber = (value: unknown): boolean =>
  Array.isArray(value)
    ? value.some(hasNumber)
    : typeof value === 'object'
      ? value !== null && ('value_count' in value || 'counts' in value)
      : !Number.isNaN(toNumber(value));

/** Follows when the source last gave the job a document, and a value of each field. */
export class SourceWatch {
  /** That of the documents, and then one for each input field. Null until there has been any. */
  readonly pulses: Array<Pulse | null>;
  private readonly span: number;
  private readonly fields: Array<{ name: string; isRate: boolean; isFilled: typeof hasValue }>;

  constructor(
    private readonly job: JobConfig,
    pulses?: Array<Pulse | null>,
    counts?: DataCounts,
  ) {
    const analysis = job.analysis_config;
    this.span = bucketSpanOf(job);
    this.fields = inputFieldsOf(analysis).map((name) => ({
      name,
      isRate: analysis.detectors.some(
        (one) => one.field_name === name && isRateDetector(analysis, one),
      ),
      isFilled: numberFieldsOf(analysis).includes(name) ? hasNumber : hasValue,
    }));
    this.pulses = pulses?.slice() ?? Array(1 + this.fields.length).fill(this.guessFrom(counts));
  }

  /** For a job that has had data unwatched, any of whose empty buckets may have been in one gap. */
  private guessFrom(counts?: DataCounts): Pulse | null {
    if (counts?.latest_record_timestamp === undefined) return null;
    const gap = Math.min(counts.empty_bucket_count * this.span, WEEK) + this.span;
    const last = floorTo(counts.latest_record_timestamp, this.span);
    return { last, gaps: Array(GAPS_KEPT).fill(gap) };
  }

  see({ rows, summaries, rates = [] }: Chunk): void {
    const { fields } = this;
    for (const { time } of [rows, summaries].flat()) this.beat(0, time);
    const plan = summaries.length > 0 ? planSummaries(this.job) : undefined;
    fields.forEach(({ name, isRate, isFilled }, i) => {
      for (const { time, row } of isRate ? rates : rows)
        if (isFilled(row[i])) this.beat(i + 1, time);
      if (!plan) return;
      const key = plan.groupBy.indexOf(name);
      const metric = plan.metrics.findIndex(({ field }) => field === name);
      for (const { time, keys, metrics } of summaries) {
        if (key >= 0 ? hasValue(keys[key]) : metrics[metric]?.count) this.beat(i + 1, time);
      }
    });
  }

  /** Time that is passed over unread is no silence. */
  skipTo(time: number): void {
    this.pulses.forEach((pulse, at) => {
      const last = floorTo(time, this.span) - this.span;
      if (pulse && pulse.last < last) this.pulses[at] = { ...pulse, last };
    });
  }

  private beat(at: number, time: number): void {
    const pulse = this.pulses[at];
    if (pulse && time < pulse.last + this.span) return;
    const last = floorTo(time, this.span);
    const gaps = pulse ? [...pulse.gaps, last - pulse.last].sort((a, b) => b - a) : [];
    this.pulses[at] = { last, gaps: gaps.slice(0, GAPS_KEPT) };
  }

  private isOverdue({ last, gaps }: Pulse, time: number): boolean {
    const usual = gaps.at(-1) ?? this.span;
    return time - last > Math.max(2 * usual + 3 * this.span, SHORTEST_SILENCE);
  }

  /** The fields that the documents have never had, or have stopped having. */
  emptyFields(): HealthIssue[] {
    const [documents, ...pulses] = this.pulses;
    if (!documents) return [];
    const sentences = this.fields.flatMap(({ name, isRate, isFilled }, i) => {
      const pulse = pulses[i];
      const what = isRate ? 'rate' : isFilled === hasNumber ? 'number' : 'value';
      // A rate takes two samples, and the end of its bucket.
      if (!pulse && isRate && documents.gaps.length < 2) return [];
      if (!pulse) return `The datafeed has given no ${what} for [${name}].`;
      return this.isOverdue(pulse, documents.last)
        ? `The datafeed has given no ${what} for [${name}] since ${isoTime(pulse.last + this.span)}.`
        : [];
    });
    return sentences.length > 0 ? [SOURCE_ISSUES.emptyField(sentences.join(' '))] : [];
  }

  /** For a datafeed that has caught up. `watchedUntil` is absent if it goes no further. */
  silence(latestTime: number | undefined, watchedUntil?: number): HealthIssue[] {
    const [documents] = this.pulses;
    if (!documents) {
      const details = 'The datafeed has found no documents. Check its indices, query and start.';
      return [SOURCE_ISSUES.noData(details)];
    }
    if (watchedUntil === undefined || !this.isOverdue(documents, watchedUntil)) return [];
    const since = latestTime ?? documents.last;
    const details = `There has been no data since ${isoTime(since)}, which is far longer than usual.`;
    return [SOURCE_ISSUES.noData(details, since)];
  }
}
