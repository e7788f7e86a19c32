import isEqual from 'lodash/isEqual';
import omit from 'lodash/omit';
import { isSameZone } from '../../../common/date_interval';
import { conflict } from '../../../common/errors';
import { intervalOf, metricsByField } from '../../../common/rollup/job_config';
import type { RollupConfig } from '../../../common/rollup/job_config';
import type { StoredJob } from '../../sources/rollups';

function shapeOf(job: RollupConfig) {
  const { date_histogram: dates, histogram, terms } = job.groups;
  return {
    index_pattern: job.index_pattern,
    source_job: job.source_job,
    query: job.query,
    date_histogram: { field: dates.field, ...omit(intervalOf(job), 'text') },
    histogram: [histogram?.interval, new Set(histogram?.fields)],
    terms: new Set(terms?.fields),
    metrics: new Map([...metricsByField(job)].map(([field, kept]) => [field, new Set(kept)])),
  };
}

/** The options in which two jobs would write different rows. */
export function findDifferences(a: RollupConfig, b: RollupConfig): string[] {
  const [left, right] = [shapeOf(a), shapeOf(b)];
  const options = (Object.keys(left) as Array<keyof typeof left>).filter(
    (option) => !isEqual(left[option], right[option]),
  );
  const zones = [a, b].map(({ groups }) => groups.date_histogram.time_zone);
  return isSameZone(...zones) ? options : [...options, 'time_zone'];
}

/** Refuses to create a job over an earlier one's rows until someone has chosen their fate. */
export function checkLeftovers(
  config: RollupConfig,
  earlier: StoredJob,
  choice?: 'keep' | 'delete',
) {
  const differences = findDifferences(config, earlier.config);
  const choices = differences.length === 0 ? ['keep', 'delete'] : ['delete'];
  if (choice && choices.includes(choice)) return;
  const keep = choices.includes('keep')
    ? 'add [?existing_data=keep] to go on from them, '
    : `they cannot be kept, as that job differed in [${differences.join(', ')}]: `;
  throw conflict(
    `Cannot create rollup job [${config.id}] because job was previously created (existing metadata). Its rows are still in [${config.rollup_index}]; ${keep}add [?existing_data=delete] to delete them, or choose another id or rollup index.`,
    'existing_data_exception',
  ).withProblems([{ field: 'existing_data', detail: 'an earlier job left rows', choices }]);
}
