import { toZone } from '../../../common/date_interval';
import { parseDuration } from '../../../common/duration';
import { messageOf } from '../../../common/errors';
import type { DetectorSetup } from './analysers/analyser';
import { createTextAnalyzer } from './categories/text_analyzer';
import { looseInfluencersOf } from './gather/layout';
import type { MemoryBudget } from './memory_budget';
import { LocalClock } from './series';
import type { EngineJob } from './types';

function clockOf(zoneName: string | undefined): LocalClock {
  if (zoneName === undefined) return new LocalClock();
  const zone = toZone(zoneName);
  return new LocalClock((time) => zone.offset(time));
}

export function setUpDetectors(
  job: Pick<EngineJob, 'analysis_config' | 'custom_settings'>,
  budget: MemoryBudget,
): DetectorSetup[] {
  const { bucket_span, detectors, influencers, model_prune_window } = job.analysis_config;
  const span = parseDuration(bucket_span);
  const clock = clockOf(job.custom_settings?.time_zone);
  const pruneWindowBuckets = parseDuration(model_prune_window) / span;
  return detectors.map((detector) => {
    const looseInfluencers = looseInfluencersOf(detector, influencers);
    return { detector, span, clock, budget, looseInfluencers, pruneWindowBuckets };
  });
}

/** Says whether the job wants a model plot for the series with these split values. */
export function plotFilterOf({ model_plot_config: config }: EngineJob) {
  const terms = new Set((config?.terms ?? '').split(',').map((term) => term.trim()));
  terms.delete('');
  const enabled = config?.enabled ?? false;
  return (path: readonly string[]) =>
    enabled && (terms.size === 0 || path.length === 0 || path.some((value) => terms.has(value)));
}

/** Why the engine cannot run a valid job, if it cannot: a sentence for each option at fault. */
export function unsupportedOptions({
  analysis_config: analysis,
}: Pick<EngineJob, 'analysis_config'>): string[] {
  const reasons: string[] = [];
  if (analysis.multivariate_by_fields) {
    reasons.push('the built-in runner does not support [analysis_config.multivariate_by_fields]');
  }
  try {
    createTextAnalyzer(analysis);
  } catch (error) {
    reasons.push(messageOf(error));
  }
  return reasons;
}
