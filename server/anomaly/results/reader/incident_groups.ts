import type { estypes } from '@elastic/elasticsearch';
import orderBy from 'lodash/orderBy';
import uniqBy from 'lodash/uniqBy';
import { groupOf, peakRecordOf } from '../../../../common/anomaly/incident_records';
import type {
  IncidentGroup,
  IncidentGroups,
  IncidentQuery,
} from '../../../../common/anomaly/incidents';
import { totalHits } from '../../../cluster/search';
import { fromStoredIncident, INCIDENT_FIELDS, isIncident } from '../stored_incidents';
import type { StoredIncident } from '../stored_incidents';
import { findContext } from './anomalies';
import { sourceOf } from './documents';
import { findUntracked, storedClauses, TIES } from './incidents';
import { pageOf } from './listings';
import { maxOf, sortBy } from './results_search';
import type { Buckets, Metric, ResultsSearch } from './results_search';

interface Aggregations {
  count: Metric;
  starts: Buckets<
    number,
    {
      end: Metric;
      open: { doc_count: number };
      worst: { hits: { hits: Array<estypes.SearchHit<StoredIncident>> } };
    }
  >;
}

async function findStoredGroups(results: ResultsSearch, query: IncidentQuery, size: number) {
  const { start, end, score } = INCIDENT_FIELDS;
  const direction = query.desc === false ? 'asc' : 'desc';
  const order = {
    start: { _key: direction },
    end: [{ end: direction }, { _key: 'desc' }],
    score: [{ score: direction }, { _key: 'desc' }],
  };
  const aggs = {
    count: { cardinality: { field: start, precision_threshold: 10_000 } },
    starts: {
      terms: {
        field: start,
        size,
        order: order[query.sort ?? 'score'],
        collect_mode: 'breadth_first',
      },
      aggs: {
        score: maxOf(score),
        end: maxOf(end),
        open: { filter: isIncident('open') },
        worst: { top_hits: { size: 1, sort: [sortBy(score, true), ...TIES] } },
      },
    },
  };
  const body = { size: 0, track_total_hits: true, aggs };
  const answer = await results.find<never, Aggregations>(storedClauses(results, query), body);
  const groups = (answer.aggregations?.starts.buckets ?? []).flatMap((bucket) =>
    bucket.worst.hits.hits.map((hit): IncidentGroup => ({
      ...groupOf(fromStoredIncident(sourceOf(hit))),
      end: bucket.end.value ?? bucket.key,
      count: bucket.doc_count,
      open_count: bucket.open.doc_count,
    })),
  );
  return { groups, count: totalHits(answer), groupCount: answer.aggregations?.count.value ?? 0 };
}

const join = (one: IncidentGroup, other: IncidentGroup): IncidentGroup => ({
  start: one.start,
  end: Math.max(one.end, other.end),
  count: one.count + other.count,
  open_count: one.open_count + other.open_count,
  worst: other.worst.score > one.worst.score ? other.worst : one.worst,
});

/** Incidents by the time at which they began, across jobs. */
export async function getIncidentGroups(
  results: ResultsSearch,
  query: IncidentQuery,
): Promise<IncidentGroups> {
  const { sort = 'score', desc = true } = query;
  const { from, size } = pageOf(query);
  const [stored, derived] = await Promise.all([
    findStoredGroups(results, query, from + size),
    findUntracked(results, query, from + size, (found) => uniqBy(found, 'start').length),
  ]);
  const byStart = new Map(stored.groups.map((group) => [group.start, group]));
  for (const group of orderBy(derived.incidents, 'incident_id').map(groupOf)) {
    const known = byStart.get(group.start);
    byStart.set(group.start, known ? join(known, group) : group);
  }
  const keys = [sort === 'score' ? 'worst.score' : sort, 'start'];
  const page = orderBy([...byStart.values()], keys, [desc ? 'desc' : 'asc', 'desc']).slice(
    from,
    from + size,
  );
  const contextOf = await findContext(
    results,
    page.map(({ worst }) => peakRecordOf(worst)),
  );
  return {
    count: stored.count + derived.incidents.length,
    group_count: Math.max(stored.groupCount - stored.groups.length, 0) + byStart.size,
    groups: page.map((group) => ({
      ...group,
      worst: { ...group.worst, ...contextOf(peakRecordOf(group.worst)) },
    })),
    ...(derived.isTruncated && { truncated: true }),
  };
}
