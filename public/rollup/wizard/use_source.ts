import { splitExpression } from '../../../common/id_patterns';
import { fitsRole } from '../../../common/rollup/field_rules';
import { timeFieldOf } from '../../../common/rollup/job_config';
import { JOB_ID_FIELD } from '../../../common/rollup/row_fields';
import type { SourceField } from '../../../common/sources';
import { useFields } from '../../api/cluster_hooks';
import { useDateFields } from '../../api/use_source_profile';
import { useJobsInIndex } from '../hooks';
import type { Draft } from './draft';

/** The fields that a job below keeps, as a picker offers them. */
export const asFields = (names: string[] = [], type: string): SourceField[] =>
  names.map((name) => ({ name, types: [type], aggregatable: true }));

/** What a draft reads: raw documents with `fields`, or as a tier the rows of the job `below`. */
export function useSource(draft: Draft) {
  const { index_pattern, source_job } = draft;
  const indices = index_pattern ? splitExpression(index_pattern) : [];
  const { data: mapped, isError } = useFields(indices);
  const has = (name: string) => mapped?.some((field) => field.name === name);
  // A job that names a row's own time field reads the rows as plain documents.
  const isTier = has(JOB_ID_FIELD) && !has(timeFieldOf(draft));
  const inIndex = useJobsInIndex(isTier ? index_pattern : '');
  const jobsBelow = (isTier && inIndex.data) || [];
  const below = jobsBelow.find(({ id }) => id === (source_job ?? id));
  const fields = below ? asFields([timeFieldOf(below)], 'date') : mapped;
  const dates = (fields ?? []).flatMap((field) =>
    fitsRole(field, 'date_histogram') ? field.name : [],
  );
  const ranked = useDateFields(isTier || timeFieldOf(draft) ? [] : indices);
  // Until then, another date would pass for the default, such as a row's own.
  const isReading = !fields || (isTier && inIndex.isLoading) || ranked.isRanking;
  function findObstacle() {
    if (!index_pattern) return 'Choose a source.';
    if (isError) return 'The source cannot be read.';
    if (isReading) return 'Reading the source’s fields…';
    if (source_job && !below) return `${index_pattern} has no rows of ${source_job}.`;
    if (fields?.length === 0) return 'Choose a source that has data.';
    return dates.length === 0 ? 'The source has no date field to roll up by.' : undefined;
  }
  return {
    fields: isReading ? undefined : fields,
    below,
    jobsBelow,
    dateFields: dates,
    timeField: isReading
      ? undefined
      : [...ranked.dates, ...dates].find((one) => dates.includes(one)),
    obstacle: findObstacle(),
  };
}
