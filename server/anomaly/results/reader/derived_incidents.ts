import chunk from 'lodash/chunk';
import groupBy from 'lodash/groupBy';
import sortBy from 'lodash/sortBy';
import { RESULT_WINDOW } from '../../../../common/anomaly/explorer';
import type { SeriesKey, TimeSpan } from '../../../../common/anomaly/explorer';
import { joinSpans } from '../../../../common/anomaly/explorer_grid';
import { matchesQuery } from '../../../../common/anomaly/incident_query';
import {
  bucketOf,
  CALM_BUCKETS,
  incidentOf,
  OPENING_SCORE,
  seriesNameOf,
  seriesOf,
  startInId,
  withRecord,
} from '../../../../common/anomaly/incident_records';
import type { IncidentQuery, IncidentResult } from '../../../../common/anomaly/incidents';
import type { AnomalyRecord } from '../../../../common/anomaly/results';
import { SEVERITY_THRESHOLDS } from '../../../../common/anomaly/severity';
import { SECOND } from '../../../../common/duration';
import { anyOf } from '../../../cluster/query';
import { allOf } from '../../../cluster/search';
import { Pacer } from '../../../pacer';
import { IS_FINAL } from '../job_documents';
import { atLeast, during, isInCauses, isOfSeries, noneOf, ofType, passes, term } from './clauses';
import type { Clause } from './clauses';
import { sourceOf } from './documents';
import { findSeries } from './readable_jobs';
import { maxOf, SCORE_FLOORS, sortBy as sortOn } from './results_search';
import type { Buckets, Metric, ResultsSearch } from './results_search';

/** Incidents that nobody tracked: runs of a series' records with no long gap between them. */

const SCORE = 'initial_record_score';
/** Records from this score keep an incident going. */
const JOINS = [ofType('record'), IS_FINAL, atLeast(SCORE, SEVERITY_THRESHOLDS.warning)];

/** Up to this many records are simply all read. Beyond it, only those of the page's incidents are. */
const FEW_RECORDS = 5000;
const MAX_RECORDS = 200_000;
/** Each series adds clauses to a query, of which the cluster allows only so many. */
const SERIES_PER_SEARCH = 60;
const SEARCHES_AT_ONCE = 4;

const SOURCE = [
  ...['job_id', 'detector_index', 'timestamp', 'bucket_span', SCORE, 'multi_bucket_impact'],
  ...['function', 'function_description', 'field_name', 'actual', 'typical', 'causes'],
  ...['influencers', 'partition_field_*', 'by_field_*', 'over_field_*'],
];

const gapOf = ({ bucket_span }: { bucket_span: number }) => CALM_BUCKETS * bucket_span * SECOND;

/** A member of a population has one run, whatever its causes. */
function recordsOf({ jobs }: ResultsSearch, series: SeriesKey): object {
  const { detector } = findSeries(jobs, series);
  const own = series.entities.filter((entity) => !isInCauses(detector, entity));
  return isOfSeries(detector, { ...series, entities: own });
}

function runsOf(records: Iterable<AnomalyRecord>): IncidentResult[] {
  const runs: IncidentResult[] = [];
  for (const record of sortBy([...records], 'timestamp')) {
    const last = runs.at(-1);
    if (last && record.timestamp - last.end < gapOf(record)) {
      runs[runs.length - 1] = { ...withRecord(last, record), end: bucketOf(record).to };
    } else runs.push(incidentOf(record));
  }
  return runs;
}

const isCovered = ({ from, to }: TimeSpan, spans: TimeSpan[]) =>
  joinSpans(spans).some((span) => span.from <= from && span.to >= to);

interface Series {
  records: Map<number, AnomalyRecord>;
  /** The times of the records whose runs are wanted. */
  seeds: number[];
  /** Where all its records are known. */
  read: TimeSpan[];
}

/** Grows some records into whole runs, so that no start depends on what was asked for. */
class Runs {
  private readonly series = new Map<string, Series>();
  private size = 0;
  private readonly pacer: Pacer;

  constructor(
    private readonly results: ResultsSearch,
    private readonly untracked: Clause,
  ) {
    this.pacer = new Pacer(results.cluster.signal);
  }

  get isFull(): boolean {
    return this.size >= MAX_RECORDS;
  }

  seed(records: AnomalyRecord[], wholeIn?: TimeSpan): void {
    for (const record of records) {
      const name = seriesNameOf(record);
      const series: Series = this.series.get(name) ?? {
        records: new Map(),
        seeds: [],
        read: wholeIn ? [wholeIn] : [],
      };
      this.series.set(name, series);
      series.records.set(record.timestamp, record);
      series.seeds.push(record.timestamp);
    }
  }

  /** Only runs that are wanted as far as they are known are read to their ends. */
  async complete(isWanted: (run: IncidentResult) => boolean): Promise<IncidentResult[]> {
    for (let reach = 2; ; reach *= 4) {
      const found: IncidentResult[] = [];
      const unread: object[] = [];
      for (const { records, seeds, read } of this.series.values()) {
        for (const run of runsOf(records.values())) {
          const isSeeded = seeds.some((time) => time >= run.start && time < run.end);
          if (!isSeeded || !isWanted(run)) continue;
          found.push(run);
          const around = (gaps: number) => ({
            from: run.start - gaps * gapOf(run),
            to: run.end + gaps * gapOf(run),
          });
          if (isCovered(around(1), read)) continue;
          read.push(around(reach));
          unread.push(allOf(recordsOf(this.results, seriesOf(run)), during(around(reach))));
        }
        if (this.pacer.isDue()) await this.pacer.pause();
      }
      if (unread.length === 0 || this.isFull) return found;
      for (const searches of chunk(chunk(unread, SERIES_PER_SEARCH), SEARCHES_AT_ONCE)) {
        await Promise.all(searches.map((some) => this.read(anyOf(...some))));
      }
    }
  }

  private async read(clause: object): Promise<void> {
    const body = { size: FEW_RECORDS, sort: ['_doc'], _source: SOURCE };
    const clauses = [...JOINS, this.untracked, clause];
    // A scroll costs a second request, and one page nearly always holds them all.
    const { hits: first } = (await this.results.find<AnomalyRecord>(clauses, body)).hits;
    const pages =
      first.length < body.size ? [first] : this.results.scroll<AnomalyRecord>(clauses, body);
    for await (const hits of pages) {
      for (const record of hits.map(sourceOf)) {
        this.series.get(seriesNameOf(record))?.records.set(record.timestamp, record);
      }
      this.size += hits.length;
      if (this.isFull) return;
    }
  }
}

/** Where each job's final results end. */
async function findEnds(results: ResultsSearch): Promise<Map<string, number>> {
  const jobs = {
    terms: { field: 'job_id', size: results.jobs.length },
    aggs: { last: maxOf('timestamp') },
  };
  const answer = await results.aggregate<{ jobs: Buckets<string, { last: Metric }> }>(
    [ofType('bucket'), IS_FINAL],
    { jobs },
  );
  const spans = new Map(results.jobs.map(({ id, bucketSpan }) => [id, bucketSpan]));
  return new Map(
    answer?.jobs.buckets.map(({ key, last }) => [key, (last.value ?? 0) + (spans.get(key) ?? 0)]),
  );
}

/** Some record of each incident that overlaps the query's period is in here. */
function windowOf(results: ResultsSearch, query: IncidentQuery): TimeSpan {
  const gap = CALM_BUCKETS * results.bucketSpan;
  const { incident_id: id } = query;
  const start = id === undefined ? query.started_at : (startInId(id) ?? 0);
  if (start !== undefined)
    return { from: start, to: Math.max(query.started_until ?? start, start) + 1 };
  return { from: (query.start ?? -8e15) - gap, to: (query.end ?? 8e15) + gap };
}

/** Records carry no wall clock, so what changed lately is what lies near the end of the results. */
function nearEnds(results: ResultsSearch, ends: Map<string, number>, age: number): object {
  const byStart = groupBy(results.jobs, ({ id, bucketSpan }) =>
    Math.floor((ends.get(id) ?? 0) - (CALM_BUCKETS + 1) * bucketSpan - age),
  );
  return anyOf(
    ...Object.entries(byStart).map(([from, jobs]) =>
      allOf({ terms: { job_id: jobs.map(({ id }) => id) } }, during({ from: Number(from) })),
    ),
  );
}

/**
 * The incidents of the jobs that match the query, in no order. `trackedFrom` gives where a job's
 * stored incidents take over. With many records, it stops once it has more than `wanted`, as
 * `countOf` counts them.
 */
export async function deriveIncidents(
  results: ResultsSearch,
  trackedFrom: Map<string, number>,
  query: IncidentQuery,
  wanted: number,
  countOf = (incidents: IncidentResult[]) => incidents.length,
): Promise<{ incidents: IncidentResult[]; isTruncated: boolean }> {
  if (results.jobs.length === 0) return { incidents: [], isTruncated: false };
  const untracked = noneOf(
    ...Array.from(trackedFrom, ([id, from]) => allOf(term('job_id', id), during({ from }))),
  );
  const { changed_since: since, state, sort = 'score', desc = true } = query;
  const finding = findEnds(results);
  const age = since === undefined ? 0 : Math.max(Date.now() - since, 0);
  const isRecent = since !== undefined || state === 'open';
  const recent = isRecent ? nearEnds(results, await finding, age) : undefined;
  const window = windowOf(results, query);
  const { series, filters = [], score = 0 } = query;
  const candidates = [
    ...JOINS,
    untracked,
    during(window),
    recent,
    series && recordsOf(results, series),
  ];
  const [ends, isFew] = await Promise.all([finding, results.hasAtMost(candidates, FEW_RECORDS)]);

  const runs = new Runs(results, untracked);
  const find = async (clauses: Clause[], body: object) =>
    (await results.find<AnomalyRecord>(clauses, { _source: SOURCE, ...body })).hits.hits.map(
      sourceOf,
    );
  const complete = async (period: IncidentQuery = {}) =>
    (await runs.complete((run) => matchesQuery(run, period)))
      .map((run): IncidentResult => {
        const isOver = (ends.get(run.job_id) ?? 0) - run.end >= gapOf(run);
        return isOver || trackedFrom.has(run.job_id) ? { ...run, state: 'recovered' } : run;
      })
      .filter((run) => run.score >= OPENING_SCORE && matchesQuery(run, query));

  if (isFew) {
    runs.seed(await find(candidates, { size: RESULT_WINDOW }), recent ? undefined : window);
    // The window is wide enough to tell which runs reach the period, unless it is about one start.
    const period = window.to - window.from > 1 ? { start: query.start, end: query.end } : {};
    return { incidents: await complete(period), isTruncated: runs.isFull };
  }
  const least = Math.max(score, OPENING_SCORE);
  const seeds = [...candidates, ...passes(filters)];
  const order = [sortOn(sort === 'score' ? SCORE : 'timestamp', desc), sortOn('timestamp', true)];
  const floors = (sort === 'score' && desc ? SCORE_FLOORS : [0]).filter((one) => one > least);
  for (let size = Math.ceil(1.2 * wanted) + 2; ; size *= 4) {
    const page = {
      size: Math.min(size, RESULT_WINDOW),
      sort: order.slice(0, sort === 'score' ? 2 : 1),
    };
    let records: AnomalyRecord[] = [];
    for (const floor of [...floors, least]) {
      records = await find([...seeds, atLeast(SCORE, floor)], page);
      if (records.length === page.size) break;
    }
    runs.seed(records);
    const incidents = await complete();
    const isTruncated = records.length === page.size || runs.isFull;
    if (!isTruncated || countOf(incidents) > wanted || page.size === RESULT_WINDOW || runs.isFull) {
      return { incidents, isTruncated };
    }
  }
}
