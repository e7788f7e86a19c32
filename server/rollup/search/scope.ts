import { isoTime } from '../../../common/duration';
import { patternMatches } from '../../../common/id_patterns';
import { gridOf, timeFieldOf } from '../../../common/rollup/job_config';
import type { RollupConfig } from '../../../common/rollup/job_config';
import { JOB_ID_FIELD } from '../../../common/rollup/row_fields';
import type { SearchProvenance, SearchWarning, TimeSpan } from '../../../common/rollup/types';
import { allOf, timeRange } from '../../cluster/search';
import { anyOf } from '../../cluster/query';
import { searchWarningsOf } from '../state/warnings';
import type { CoveringJob } from '../storage/coverage';
import { countField, during, noneOf, rowsOf, timestampField } from '../storage/queries';
import { leavesOf } from './fit';
import { earliestMatch, findBounds, nearestBoundary, toRawQuery, toRowQuery } from './job_query';
import type { SearchRequest } from './request';
import { chainJobs, findExpired, refine } from './segments';
import type { Segment } from './segments';
import { concreteIndices } from './sources';
import type { Source } from './sources';
import type { Target } from './target';

const IS_RAW = noneOf({ exists: { field: JOB_ID_FIELD } });
/** One source's share of an answer. */
interface Share {
  sample: RollupConfig;
  segments: Segment[];
  /** Which raw indices are this source's, where several sources share a search. */
  rawIndices?: string[];
  /** Rolled-up buckets, and times whose rows have expired, that the raw data answers instead. */
  fromRaw: TimeSpan[];
}

/** A stored bucket that its rows may not answer exactly. */
interface Doubt extends TimeSpan {
  share: Share;
  job: RollupConfig;
  index: string;
  /** Where a time range cuts it. Without one, it is a last bucket that may be unfinished. */
  cut?: number;
}

function findDoubts(share: Share, request: SearchRequest): Doubt[] {
  const leaves = leavesOf(request);
  return share.segments.flatMap((segment) => {
    const { config: job, index, checkpoint } = segment.job;
    const grid = gridOf(job);
    const bucketAt = (time: number) => ({
      share,
      job,
      index,
      from: grid.floor(time),
      until: grid.next(time),
    });
    const cuts = findBounds(leaves, job, request.now)
      .filter((cut) => cut > segment.from && cut < segment.until && !grid.isBoundary(cut))
      .map((cut) => ({ ...bucketAt(cut), cut }));
    const mayBeUnfinished = !checkpoint && segment === share.segments.at(-1);
    return mayBeUnfinished ? [...cuts, bucketAt(segment.until - 1)] : cuts;
  });
}

const rawOf = ({ sample, rawIndices }: Share, ...clauses: Array<object | undefined>) =>
  allOf(IS_RAW, rawIndices && { terms: { _index: rawIndices } }, sample.query, ...clauses);

/** Which rows and which raw documents a search reads, so that every moment counts once. */
export class Scope {
  readonly warnings: SearchWarning[] = [];
  private readonly shares: Share[];

  private constructor(
    private readonly target: Target,
    private readonly request: SearchRequest,
    sources: Source[],
  ) {
    this.shares = sources.map(({ sample, jobs, expired }) => {
      const { segments: chain, warnings } = chainJobs(jobs);
      const segments = chain.flatMap((segment) =>
        refine(segment, findBounds(leavesOf(request), segment.job.config, request.now), jobs),
      );
      const start = earliestMatch(request.query, sample, request.now);
      const lost = findExpired(segments, expired).filter(({ until }) => until > start);
      this.warnings.push(
        ...warnings,
        ...lost.map(({ until }) => this.describeExpired(expired, until)),
        ...segments.flatMap(({ job }) => searchWarningsOf(job.config.id, job.checkpoint)),
      );
      return {
        sample: segments[0]?.job.config ?? sample,
        segments,
        fromRaw: this.hasRaw ? lost : [],
      };
    });
  }

  static async plan(target: Target, request: SearchRequest, sources: Source[]): Promise<Scope> {
    const scope = new Scope(target, request, sources);
    if (scope.hasRaw) await scope.assignRawIndices();
    await scope.settle(scope.shares.flatMap((share) => findDoubts(share, request)));
    return scope;
  }

  get hasRaw(): boolean {
    return this.target.rawIndices.length > 0;
  }

  get jobs() {
    return this.shares.flatMap(({ segments }) => segments.map(({ job }) => job));
  }

  /** Any of the jobs, for what they have in common. */
  get samples(): RollupConfig[] {
    return this.shares.map(({ sample }) => sample);
  }

  /** The rows and raw documents in scope that match a query of the user's. */
  matching(query: object): object {
    const { now } = this.request;
    const clauses = this.shares.flatMap((share) => {
      const { sample, segments, fromRaw } = share;
      const whenRaw = (field: string) =>
        fromRaw.map((span) => during(field, span.from, span.until));
      const rows = segments.map(({ job: { config, index, span, expired_until }, from, until }, i) =>
        allOf(
          { term: { _index: index } },
          // A repair that was cut short may have written rows before the first that is known.
          rowsOf(config, i === 0 && from === span?.from ? expired_until : from, until),
          toRowQuery(query, config, now),
          fromRaw.length > 0 ? noneOf(...whenRaw(timestampField(config))) : undefined,
        ),
      );
      if (!this.hasRaw) return rows;
      const time = timeFieldOf(sample);
      const unrolled = anyOf(timeRange(time, segments.at(-1)?.until), ...whenRaw(time));
      return [...rows, rawOf(share, unrolled, toRawQuery(query, sample, now))];
    });
    return anyOf(...clauses);
  }

  provenance(): Omit<SearchProvenance, 'warnings'> {
    const jobs = this.shares
      .flatMap(({ segments }) => segments)
      .map(({ job, from, until }) => ({ job_id: job.config.id, from, until }));
    const ends = jobs.map(({ until }) => until);
    return { jobs, rolled_until: ends.length > 0 ? Math.max(...ends) : null };
  }

  private describeExpired(jobs: CoveringJob[], until: number): SearchWarning {
    const ids = jobs.map(({ config }) => config.id).join(', ');
    const instead = this.hasRaw
      ? 'Whatever raw data is left answers for that time.'
      : 'That time is left out.';
    const reason = `Retention has deleted the rows of [${ids}] before ${isoTime(until)}, and no tier in this search that fits has them. ${instead}`;
    return { type: 'rows_expired', reason };
  }

  /** Gives each raw index to the source that it belongs to, and any other to the newest. */
  private async assignRawIndices(): Promise<void> {
    const { cluster, rawIndices, rollupIndices, names } = this.target;
    const owned = await Promise.all(
      this.shares.map(async ({ sample: { index_pattern: pattern } }) => {
        const isNamed =
          this.shares.length === 1 &&
          names.length === rollupIndices.length + 1 &&
          names.includes(pattern);
        if (isNamed || rawIndices.every((index) => patternMatches(pattern, index)))
          return rawIndices;
        const members = await concreteIndices(cluster, pattern);
        return rawIndices.filter((index) => members.has(index));
      }),
    );
    const strays = rawIndices.filter((index) => !owned.some((own) => own.includes(index)));
    const { rolled_until: end } = this.provenance();
    if (strays.length > 0 && end !== null) {
      const reason = `No job here rolls up [${strays.join(', ')}], and its documents before ${isoTime(end)} are left out.`;
      this.warnings.push({ type: 'raw_index_outside_job', reason });
    }
    if (this.shares.length === 1) return;
    const newest = this.shares.find(({ segments }) => (segments.at(-1)?.until ?? null) === end);
    this.shares.forEach((share, i) => {
      share.rawIndices = [...(owned[i] ?? []), ...(share === newest ? strays : [])];
    });
  }

  /** Reads a doubtful bucket from the raw data if that is all still there, or else owns up. */
  private async settle(doubts: Doubt[]): Promise<void> {
    const counts = this.hasRaw && doubts.length > 0 ? await this.countBothSides(doubts) : [];
    doubts.forEach(({ share, job, from, until, cut }, i) => {
      const { raw = -1, rolled = 0 } = counts[i] ?? {};
      if (cut === undefined ? raw > rolled : raw >= rolled) {
        share.fromRaw.push({ from, until });
      } else if (cut !== undefined) {
        const reason = `The time range cuts a bucket of job [${job.id}] at ${isoTime(cut)}, so it was moved to the nearest boundary, ${isoTime(nearestBoundary(job, cut))}.`;
        this.warnings.push({ type: 'range_rounded', reason });
      }
    });
  }

  private async countBothSides(doubts: Doubt[]) {
    const sides = doubts.map(({ share, job, index, from, until }) => ({
      raw: { filter: rawOf(share, timeRange(timeFieldOf(job), from, until)) },
      rolled: {
        filter: allOf({ term: { _index: index } }, rowsOf(job, from, until)),
        aggs: { n: { sum: { field: countField(job) } } },
      },
    }));
    const aggs = sides.flatMap(({ raw, rolled }, i) => [
      [`raw${i}`, raw],
      [`rolled${i}`, rolled],
    ]);
    type Counts = Record<string, { doc_count: number; n?: { value: number } } | undefined>;
    const { aggregations = {} } = await this.target.search<Counts>({
      query: anyOf(...sides.flatMap(({ raw, rolled }) => [raw.filter, rolled.filter])),
      aggs: Object.fromEntries(aggs),
    });
    return doubts.map((_, i) => ({
      raw: aggregations[`raw${i}`]?.doc_count,
      rolled: aggregations[`rolled${i}`]?.n?.value,
    }));
  }
}
