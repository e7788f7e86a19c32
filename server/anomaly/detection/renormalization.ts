import type { AnomalyBucket, ScoredDocument } from '../../../common/anomaly/results';
import { SEVERITY_THRESHOLDS } from '../../../common/anomaly/severity';
import { DAY, parseDuration } from '../../../common/duration';
import type { EngineJob, Renormalization } from './types';

/** A score loses one part in this many for each point by which a later one exceeds it. */
const PARTS = 250;

export function renormalizationWindowOf(job: EngineJob): number {
  const days = job.renormalization_window_days;
  const span = parseDuration(job.analysis_config.bucket_span);
  return days === undefined ? Math.max(30 * DAY, 100 * span) : days * DAY;
}

export interface SavedPeaks {
  /** The critical buckets that no later one has equalled, so with falling scores. */
  peaks: Array<[timestamp: number, score: number]>;
  lastScoredTime?: number;
}

/** Notices when an anomaly is worse than earlier ones that have not yet been ranked below it. */
export class PeakTracker {
  state: SavedPeaks = { peaks: [] };

  constructor(private readonly window: number) {}

  observe({ timestamp, initial_anomaly_score }: AnomalyBucket): Renormalization | undefined {
    if (initial_anomaly_score === 0) return undefined;
    const { peaks, lastScoredTime = -Infinity } = this.state;
    this.state.lastScoredTime = timestamp;
    const score = Math.floor(initial_anomaly_score);
    if (score < SEVERITY_THRESHOLDS.critical) return undefined;
    const [lastEqual = -Infinity] = peaks.filter((peak) => peak[1] >= score).at(-1) ?? [];
    this.state.peaks = [...peaks.filter((peak) => peak[1] > score), [timestamp, score]];
    const from = Math.max(timestamp - this.window, lastEqual);
    return lastScoredTime >= from ? { from, to: timestamp, score } : undefined;
  }
}

function lowered(result: ScoredDocument, peak: number): ScoredDocument | undefined {
  const below = (initial: number, current: number) => {
    const score = initial * (1 - (peak - initial) / PARTS);
    return score < current ? score : undefined;
  };
  if (result.result_type === 'record') {
    const record_score = below(result.initial_record_score, result.record_score);
    return record_score === undefined ? undefined : { ...result, record_score };
  }
  if (result.result_type === 'influencer') {
    const influencer_score = below(result.initial_influencer_score, result.influencer_score);
    return influencer_score === undefined ? undefined : { ...result, influencer_score };
  }
  const anomaly_score = below(result.initial_anomaly_score, result.anomaly_score);
  return anomaly_score === undefined ? undefined : { ...result, anomaly_score };
}

/**
 * A copy of the result with its current score ranked below the later anomaly, or undefined if it
 * stays as it is. Repeating renormalisations, or applying them in another order, changes nothing.
 */
export function renormalize<Result extends ScoredDocument>(
  result: Result,
  renormalization: Renormalization,
): Result | undefined {
  const { from, to, score } = renormalization;
  if (result.timestamp < from || result.timestamp >= to) return undefined;
  const changed = lowered(result, score);
  if (result.result_type !== 'bucket') return changed as Result | undefined;
  const nested = result.bucket_influencers.map((one) => renormalize(one, renormalization));
  if (!changed && !nested.some(Boolean)) return undefined;
  const bucket_influencers = nested.map((one, index) => one ?? result.bucket_influencers[index]!);
  return { ...result, ...changed, bucket_influencers };
}

/** The result after each of these in turn. */
export const renormalized = <Result extends ScoredDocument>(
  result: Result,
  renormalizations: Renormalization[],
): Result => renormalizations.reduce((so, one) => renormalize(so, one) ?? so, result);
