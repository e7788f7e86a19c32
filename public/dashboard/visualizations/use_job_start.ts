import * as z from 'zod';
import type { Measure, RollupPattern, Visualization } from '../../../common/dashboard/saved_items';
import { DAY } from '../../../common/duration';
import { splitExpression } from '../../../common/id_patterns';
import { intervalOf, timeFieldOf } from '../../../common/rollup/job_config';
import type { RollupIndex } from '../../../common/rollup/types';
import { useUrlState } from '../../components/use_url_state';
import { offeredMeasures } from '../charts/answerable';
import { toSource } from '../library';
import type { RollupSource } from '../library';
import { useRollupIndices, useSavedActions, useSavedItems } from '../saved_hooks';

/** Stands for the job's pattern until the chart is saved. */
const UNSAVED = 'job';
const BEST_FIRST: Array<Measure['metric']> = ['percentiles', 'avg', 'sum', 'max', 'cardinality'];

const linkSchema = z.object({ index: z.string().optional(), job: z.string().optional() });

/** How a chart of one rollup job begins. */
export interface JobStart {
  source: RollupSource;
  measure: Measure;
  /** The same chart over a saved pattern, which is made now if there is none. */
  withSavedPattern(chart: Visualization): Promise<Visualization>;
}

function patternFor(
  index: string,
  { config, origin, rolled }: RollupIndex['jobs'][number],
): RollupPattern {
  // A chart with raw data reaches up to now, which would squeeze data that ended long ago.
  const isLive = !rolled || Date.now() - rolled.until < DAY + 2 * intervalOf(config).millis;
  return {
    title: index,
    rollup_index: index,
    raw_indices: isLive ? splitExpression((origin ?? config).index_pattern) : [],
    time_field: timeFieldOf(config),
  };
}

/** "Chart this" names a job and its index in the URL. Nothing is stored until the chart is. */
export function useJobStart() {
  const [{ index = '', job: id }] = useUrlState(linkSchema);
  const jobIn = (all: RollupIndex[]) =>
    all.find((one) => one.index === index)?.jobs.find(({ config }) => config.id === id);
  // A job that was just started has no rows yet, from which the chart could take its time range.
  const { data: indices = [], isFetching } = useRollupIndices((all) => {
    const found = jobIn(all);
    return found !== undefined && !found.rolled;
  });
  const { data: patterns = [] } = useSavedItems('patterns');
  const { save } = useSavedActions('patterns');
  const job = jobIn(indices);
  if (!job) return { missing: id, isFetching };
  const wanted = patternFor(index, job);
  const saved = patterns.find(
    ({ content }) => content.rollup_index === index && content.time_field === wanted.time_field,
  );
  const offered = offeredMeasures([job.config], { measures: [] });
  const [best] = BEST_FIRST.flatMap((metric) => offered.filter((one) => one.metric === metric));
  const start: JobStart = {
    source: toSource({ id: UNSAVED, content: saved?.content ?? wanted }, indices),
    measure: best ?? { metric: 'count' },
    withSavedPattern: async (chart) =>
      chart.pattern_id === UNSAVED
        ? { ...chart, pattern_id: (saved ?? (await save(wanted))).id }
        : chart,
  };
  return { start, replaces: saved?.id };
}
