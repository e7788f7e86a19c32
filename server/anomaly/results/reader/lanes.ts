import type * as z from 'zod';
import { BY_JOB } from '../../../../common/anomaly/explorer';
import type { Lane, Lanes } from '../../../../common/anomaly/explorer';
import type { lanesRequestSchema } from '../../../../common/anomaly/explorer_requests';
import { cellEdges, chooseInterval } from '../../../../common/anomaly/explorer_grid';
import { atLeast, during, term } from './clauses';
import { maxOf } from './results_search';
import type { Buckets, Metric, ResultsSearch } from './results_search';
import { groupByValue, rankValues, readGroups, scoreSource } from './scored_values';
import type { GroupAnswer, ScoreSource } from './scored_values';

type LanesRequest = z.output<typeof lanesRequestSchema>;

interface Cells {
  cells: Buckets<string, { score: Metric }>;
}

function cellsOf({ scoreField }: ScoreSource, edges: number[]) {
  const ranges = edges.slice(1).map((to, cell) => ({ from: `${edges[cell]}`, to: `${to}` }));
  return {
    date_range: { field: 'timestamp', format: 'epoch_millis', ranges },
    aggs: { score: maxOf(scoreField) },
  };
}

function toLane(value: string, answer: Cells | undefined, edges: number[], least: number): Lane {
  const scores = edges.slice(1).map((_, cell) => {
    const score = answer?.cells.buckets[cell]?.score.value ?? null;
    return score !== null && score < least ? 0 : score;
  });
  return { value, scores };
}

/** One more value than asked for, to tell whether there are more. */
async function chooseLanes(
  results: ResultsSearch,
  source: ScoreSource,
  request: LanesRequest,
  field: string,
): Promise<string[]> {
  const { rank_within: window, size, min_score } = request;
  const unusual = window
    ? [during(window), atLeast(source.scoreField, Math.max(min_score, 1e-6))]
    : [];
  const within = { ...source, clauses: [...source.clauses, ...unusual] };
  const ranked = await rankValues(results, within, request, [field], size + 1);
  return (ranked.get(field) ?? []).map(({ value }) => value);
}

/** Spares the cluster the documents of values that have no lane. */
function narrowed({ basis, clauses }: ScoreSource, field: string, values: string[]) {
  if (field === BY_JOB) return [...clauses, { terms: { job_id: values } }];
  if (basis === 'influencer') {
    const ofField = term('influencer_field_name', field);
    return [...clauses, ofField, { terms: { influencer_field_value: values } }];
  }
  const query = { terms: { 'influencers.influencer_field_values': values } };
  return [...clauses, { nested: { path: 'influencers', query, ignore_unmapped: true } }];
}

/** The worst score in each cell: of all the jobs together, or of each job or influencer value. */
export async function getLanes(results: ResultsSearch, request: LanesRequest): Promise<Lanes> {
  const { view_by: field, size, min_score } = request;
  const interval = chooseInterval(request, results.bucketSpan, request.max_cells);
  const edges = cellEdges(request, interval, results.bucketSpan, request.time_zone);
  const source = scoreSource(request, !field || field === BY_JOB ? 'bucket' : 'influencer');
  const frame = { edges, interval, basis: source.basis };
  const cells = cellsOf(source, edges);

  if (field === undefined) {
    const answer = await results.aggregate<Cells>(source.clauses, { cells });
    return { ...frame, lanes: [toLane('', answer, edges, min_score)], has_more: false };
  }
  const ranked = await chooseLanes(results, source, request, field);
  const values = ranked.slice(0, size);
  if (values.length === 0) return { ...frame, lanes: [], has_more: false };
  const aggs = { score: maxOf(source.scoreField), cells };
  const answer = await results.aggregate<{ lanes: GroupAnswer<Cells> }>(
    narrowed(source, field, values),
    { lanes: groupByValue(source, { field, size, include: values, aggs }) },
  );
  const byValue = new Map(readGroups(answer?.lanes).map((lane) => [lane.value, lane]));
  const lanes = values.map((value) => toLane(value, byValue.get(value), edges, min_score));
  return { ...frame, lanes, has_more: ranked.length > size };
}
