import { BY_JOB } from '../../../../common/anomaly/explorer';
import type { Scope, ScoreBasis } from '../../../../common/anomaly/explorer';
import { allOf } from '../../../cluster/search';
import { atLeast, during, needsRecords, ofType, recordsInScope, term } from './clauses';
import type { Clause } from './clauses';
import { maxOf, SCORE_FLOORS } from './results_search';
import type { Buckets, Metric, ResultsSearch } from './results_search';

/** Where the scores of a job or an influencer are, which depends on what the view filters by. */

const SCORE_FIELDS: Record<ScoreBasis, string> = {
  bucket: 'anomaly_score',
  influencer: 'influencer_score',
  record: 'record_score',
};

export interface ScoreSource {
  basis: ScoreBasis;
  scoreField: string;
  clauses: Clause[];
}

export function scoreSource(scope: Scope, preferred: 'bucket' | 'influencer'): ScoreSource {
  const basis = needsRecords(scope) ? 'record' : preferred;
  const scoreField = SCORE_FIELDS[basis];
  if (basis === 'record') return { basis, scoreField, clauses: recordsInScope(scope) };
  // A quiet bucket still says that the job looked at this time.
  const minimum = basis === 'influencer' ? atLeast(scoreField, scope.min_score) : undefined;
  return { basis, scoreField, clauses: [ofType(basis), during(scope), minimum] };
}

interface Grouping {
  field: string;
  size: number;
  include?: string[];
  exclude?: string[];
  /** Over the scored documents of each value. One named `score` ranks the values. */
  aggs: { score: object } & Record<string, object>;
}

/** Results name every influencer of a record, also those that the view filters out. */
function allowedValues({ filters }: Scope, field: string) {
  const valuesOf = (exclude: boolean) => {
    const own = filters.filter((filter) => filter.field === field && !filter.exclude === !exclude);
    return own.length > 0 ? own.map(({ value }) => value) : undefined;
  };
  return { include: valuesOf(false), exclude: valuesOf(true) };
}

/** An aggregation of scored documents by the values of a field, the worst first. */
export function groupByValue({ basis }: ScoreSource, { field, aggs, ...terms }: Grouping): object {
  const values = (valueField: string, score: string, inner: object) => ({
    values: {
      terms: { field: valueField, ...terms, order: [{ [score]: 'desc' }, { _key: 'asc' }] },
      aggs: inner,
    },
  });
  if (field === BY_JOB) return values('job_id', 'score', aggs).values;
  if (basis === 'influencer') {
    const filter = term('influencer_field_name', field);
    return { filter, aggs: values('influencer_field_value', 'score', aggs) };
  }
  const inRecords = { records: { reverse_nested: {}, aggs } };
  const named = {
    filter: allOf(term('influencers.influencer_field_name', field)),
    aggs: values('influencers.influencer_field_values', 'records>score', inRecords),
  };
  return { nested: { path: 'influencers' }, aggs: { named } };
}

export interface GroupAnswer<Inner> extends Partial<Buckets<string, Inner & { records?: Inner }>> {
  named?: GroupAnswer<Inner>;
  values?: GroupAnswer<Inner>;
}

/** The answer to `groupByValue`, whichever shape it took. */
export function readGroups<Inner>(answer?: GroupAnswer<Inner>): Array<Inner & { value: string }> {
  if (!answer) return [];
  if (!answer.buckets) return readGroups(answer.named ?? answer.values);
  return answer.buckets.map((bucket) => ({ ...(bucket.records ?? bucket), value: bucket.key }));
}

interface RankedValue {
  value: string;
  max_score: number;
}

/** Spares the cluster the influencer documents of other fields. */
const ofFields = ({ basis }: ScoreSource, fields: string[]): Clause =>
  basis === 'influencer' ? { terms: { influencer_field_name: fields } } : undefined;

/** The `size` values of each field that have the worst scores, the worst first. */
export async function rankValues(
  results: ResultsSearch,
  source: ScoreSource,
  scope: Scope,
  fields: string[],
  size: number,
): Promise<Map<string, RankedValue[]>> {
  const ranked = new Map<string, RankedValue[]>();
  const aggs = { score: maxOf(source.scoreField) };
  for (const floor of SCORE_FLOORS) {
    const open = fields.filter((field) => (ranked.get(field)?.length ?? 0) < size);
    if (open.length === 0) break;
    const groupings = open.map((field) =>
      groupByValue(source, { field, size, ...allowedValues(scope, field), aggs }),
    );
    // Aggregations are named by position, as a field's name may hold characters that theirs cannot.
    const answer = await results.aggregate<Record<number, GroupAnswer<{ score: Metric }>>>(
      [...source.clauses, ofFields(source, open), atLeast(source.scoreField, floor)],
      { ...groupings },
    );
    open.forEach((field, position) => {
      const groups = readGroups(answer?.[position]);
      ranked.set(
        field,
        groups.map(({ value, score }) => ({ value, max_score: score.value ?? 0 })),
      );
    });
  }
  return ranked;
}
