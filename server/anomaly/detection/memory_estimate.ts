import { splitFieldsOf } from '../../../common/anomaly/job_config';
import type { DetectorSetup } from './analysers/analyser';
import { SHARED_VALUE_BYTES } from './analysers/frequently_rare';
import { seriesType } from './analysers/series_state';
import { populationType } from './analysers/population';
import { RARE_VALUE_BYTES } from './analysers/rare';
import { ENTRY_BYTES } from './analysers/roster';
import { MemoryBudget, SOFT_SHARE } from './memory_budget';
import { setUpDetectors } from './setup';
import type { EngineJob } from './types';

const KEY_BYTES = 100;
const CATEGORY_BYTES = 2 * 2 ** 20;

function stateBytes(setup: DetectorSetup): number {
  const { function: name, over_field_name } = setup.detector;
  if (name === 'rare') return RARE_VALUE_BYTES;
  if (name === 'freq_rare') return SHARED_VALUE_BYTES;
  return (over_field_name ? populationType(setup) : seriesType(setup)).maxBytes;
}

/** A `model_memory_limit`, in bytes, under which the job's memory status stays `ok`. */
export function estimateModelBytes(
  job: Pick<EngineJob, 'analysis_config'>,
  cardinalityOf: (field: string) => number,
): number {
  let bytes = job.analysis_config.categorization_field_name ? CATEGORY_BYTES : 0;
  for (const setup of setUpDetectors(job, new MemoryBudget(Infinity))) {
    const { over_field_name: over, exclude_frequent = 'none' } = setup.detector;
    const splits = splitFieldsOf(setup.detector);
    const models = splits.reduce((n, field) => n * (field === over ? 1 : cardinalityOf(field)), 1);
    bytes += models * (ENTRY_BYTES + KEY_BYTES + stateBytes(setup));
    if (exclude_frequent === 'none') continue;
    bytes += (models + (over ? cardinalityOf(over) : 0)) * (ENTRY_BYTES + KEY_BYTES);
  }
  return Math.ceil(bytes / SOFT_SHARE);
}
