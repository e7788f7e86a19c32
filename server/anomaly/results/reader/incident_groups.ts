import type { estypes } from '@elastic/elasticsearch';
import maxBy from 'lodash/maxBy';
import orderBy from 'lodash/orderBy';
import sumBy from 'lodash/sumBy';
import { peakRecordOf, TOGETHER_BUCKETS } from '../../../../common/anomaly/incident_records';
import type {
  IncidentGroup,
  IncidentGroups,
  IncidentQuery,
  IncidentResult,
} from '../../../../common/anomaly/incidents';
import { SECOND } from '../../../../common/duration';
import { anyOf } from '../../../cluster/query';
import { timeRange } from '../../../cluster/search';
import { fromStoredIncident, INCIDENT_FIELDS, isIncident } from '../stored_incidents';
import type { StoredIncident } from '../stored_incidents';
import { findContext } from './anomalies';
import { sourceOf } from './documents';
import { findUntracked, storedClauses, TIES } from './incidents';
import { pageOf } from './listings';
import { maxOf, sortBy } from './results_search';
import type { Buckets, Metric, ResultsSearch } from './results_search';

/** So many different starts are grouped, the first in the table's order. Any others count singly. */
const MOST_STARTS = 10_000;
/** Well under a cluster's limit of clauses. */
const MOST_RANGES = 200;

/** The incidents that began at one time or close together, without the worst of them. */
interface Starts extends Omit<IncidentGroup, 'open_count' | 'worst'> {
  score: number;
  /** The shortest of their buckets, in milliseconds. */
  bucketSpan: number;
}

const startsOf = ({ start, end, score, bucket_span }: IncidentResult): Starts => ({
  ...{ start, end, score },
  last_start: start,
  count: 1,
  bucketSpan: bucket_span * SECOND,
});

async function findStoredStarts(results: ResultsSearch, query: IncidentQuery) {
  const { start, end, score } = INCIDENT_FIELDS;
  const by = { start: '_key', end: 'end', score: 'score' }[query.sort ?? 'score'];
  const order = { [by]: query.desc === false ? 'asc' : 'desc' };
  const hasOneSpan = results.jobs.every(({ bucketSpan }) => bucketSpan === results.bucketSpan);
  // There are thousands of starts, so each gives only what it takes to group and order them.
  const starts = {
    terms: { field: start, size: MOST_STARTS, order, format: 'epoch_millis' },
    aggs: {
      score: by === 'score' ? maxOf(score) : undefined,
      end: by === 'end' ? maxOf(end) : undefined,
      span: hasOneSpan ? undefined : { min: { field: 'bucket_span' } },
    },
  };
  const answer = await results.aggregate<{
    starts: Buckets<number, Partial<Record<'score' | 'end' | 'span', Metric>>> & {
      sum_other_doc_count: number;
    };
  }>(storedClauses(results, query), { starts });
  const found = (answer?.starts.buckets ?? []).map((bucket): Starts => ({
    start: bucket.key,
    last_start: bucket.key,
    end: bucket.end?.value ?? bucket.key,
    count: bucket.doc_count,
    score: bucket.score?.value ?? 0,
    bucketSpan: bucket.span ? (bucket.span.value ?? 0) * SECOND : results.bucketSpan,
  }));
  return { found, others: answer?.starts.sum_other_doc_count ?? 0 };
}

/** As in an alert, the first incident takes in those that begin within two buckets of it. */
function together(all: Starts[]): Starts[] {
  const groups: Starts[] = [];
  for (const one of orderBy(all, ['start', 'bucketSpan'])) {
    const last = groups.at(-1);
    const bucketSpan = Math.min(last?.bucketSpan ?? 0, one.bucketSpan);
    if (
      !last ||
      one.start > Math.max(last.start + TOGETHER_BUCKETS * bucketSpan, last.last_start)
    ) {
      groups.push({ ...one });
      continue;
    }
    Object.assign(last, {
      bucketSpan,
      last_start: one.start,
      end: Math.max(last.end, one.end),
      count: last.count + one.count,
      score: Math.max(last.score, one.score),
    });
  }
  return groups;
}

interface Members {
  end: Metric;
  open: { doc_count: number };
  worst: { hits: { hits: Array<estypes.SearchHit<StoredIncident>> } };
}

/** For each group, its worst stored incident, its end and how many are open. */
async function findStoredMembers(results: ResultsSearch, query: IncidentQuery, page: Starts[]) {
  if (page.length === 0) return [];
  const ranges = page.map(({ start, last_start }, i) => ({
    key: `${i}`,
    from: `${start}`,
    to: `${last_start + 1}`,
  }));
  const groups = {
    date_range: { field: INCIDENT_FIELDS.start, format: 'epoch_millis', keyed: true, ranges },
    aggs: {
      end: maxOf(INCIDENT_FIELDS.end),
      open: { filter: isIncident('open') },
      worst: { top_hits: { size: 1, sort: [sortBy(INCIDENT_FIELDS.score, true), ...TIES] } },
    },
  };
  const within = page.map((one) => timeRange(INCIDENT_FIELDS.start, one.start, one.last_start + 1));
  const answer = await results.aggregate<{ groups: { buckets: Record<string, Members> } }>(
    [...storedClauses(results, query), page.length <= MOST_RANGES ? anyOf(...within) : undefined],
    { groups },
  );
  return ranges.map(({ key }) => answer?.groups.buckets[key]);
}

/** Incidents by the time at which they began, across jobs. */
export async function getIncidentGroups(
  results: ResultsSearch,
  query: IncidentQuery,
): Promise<IncidentGroups> {
  const { sort = 'score', desc = true } = query;
  const { from, size } = pageOf(query);
  const [stored, derived] = await Promise.all([
    findStoredStarts(results, query),
    findUntracked(results, query, from + size, (found) => together(found.map(startsOf)).length),
  ]);
  const all = together([...stored.found, ...derived.incidents.map(startsOf)]);
  const page = orderBy(all, [sort, 'start'], [desc ? 'desc' : 'asc', 'desc']).slice(
    from,
    from + size,
  );
  const members = await findStoredMembers(results, query, stored.found.length > 0 ? page : []);
  const groups = page.flatMap(({ start, last_start, count, ...group }, i) => {
    const end = Math.max(group.end, members[i]?.end.value ?? group.end);
    const own = derived.incidents.filter((one) => one.start >= start && one.start <= last_start);
    const kept = (members[i]?.worst.hits.hits ?? []).map(sourceOf).map(fromStoredIncident);
    const worst = maxBy([...kept, ...orderBy(own, 'incident_id')], 'score');
    const open_count =
      (members[i]?.open.doc_count ?? 0) + own.filter(({ state }) => state === 'open').length;
    return worst ? [{ start, last_start, end, count, open_count, worst }] : [];
  });
  const contextOf = await findContext(
    results,
    groups.map(({ worst }) => peakRecordOf(worst)),
  );
  return {
    count: sumBy(all, 'count') + stored.others,
    group_count: all.length + stored.others,
    groups: groups.map((group) => ({
      ...group,
      worst: { ...group.worst, ...contextOf(peakRecordOf(group.worst)) },
    })),
    ...(derived.isTruncated && { truncated: true }),
  };
}
