/** Tries ideas against the data, for a bucket span and a split that it can bear. */
import memoize from 'lodash/memoize';
import { datafeedConfigSchema } from '../../../common/anomaly/datafeed_config';
import type { TimeSpan } from '../../../common/anomaly/explorer';
import { HOUR, MINUTE } from '../../../common/duration';
import { stringifyJson } from '../../../common/json';
import type { JsonObject } from '../../../common/json';
import type { ProfileRequest, SourceProfile } from '../../../common/source_profile';
import type { Cluster } from '../../cluster/cluster';
import { ClusterError } from '../../cluster/errors';
import { Source } from '../datafeed/source';
import { candidatesFor, chooseBucketSpan, isRegular, middlingSeries } from '../drafts/bucket_span';
import type { Idea } from './ideas';

/** The busiest series are looked for among about this many of the latest documents. */
const RANKED_DOCUMENTS = 200_000;
const DEFAULT_SPAN = 15 * MINUTE;
const EARLY_SHARE = 0.05;

export type TimedProfile = SourceProfile & { time_field: string; span: TimeSpan };

export interface Fit {
  bucketSpan: number;
  split: string[];
  /** Whether each bucket has the same number of documents. */
  isRegular: boolean;
  /** Whether it has too few documents to count at any span. */
  isThin: boolean;
  /** Whether its first document comes well after the source's, and `ifLate` can take its place. */
  isLate?: boolean;
}

/** The end of the data that holds about so many documents, if they are evenly spread. */
export function latest({ span, document_count }: TimedProfile, documents: number): TimeSpan {
  const share = Math.min(documents / document_count, 1);
  return { from: Math.floor(span.to - share * (span.to - span.from)), to: span.to };
}

export function fitterFor(cluster: Cluster, request: ProfileRequest, profile: TimedProfile) {
  const { indices, query, runtime_mappings } = request;
  const datafeed = datafeedConfigSchema.parse({ indices, query, runtime_mappings });
  const whole = new Source(cluster, datafeed, profile.time_field);
  const candidates = candidatesFor(profile.span);

  const probe = memoize(
    async (split: string[], needsCounts: boolean, filter?: JsonObject): Promise<Fit> => {
      const source = filter ? whole.narrowed(filter) : whole;
      const series = await middlingSeries(source, latest(profile, RANKED_DOCUMENTS), split);
      const { bucketSpan, fill, isSteady } = await chooseBucketSpan(
        series,
        profile.span,
        needsCounts,
      );
      // A handful of documents tells nothing of the pace at which more will come.
      const span = !isSteady && bucketSpan < MINUTE ? DEFAULT_SPAN : bucketSpan;
      return { bucketSpan: span, split, isRegular: isRegular(fill), isThin: !isSteady };
    },
    (...given) => stringifyJson(given),
  );

  async function startsLate(filter: JsonObject): Promise<boolean> {
    const { from, to } = profile.span;
    const early = { from, to: Math.ceil(from + EARLY_SHARE * (to - from)) };
    return (await whole.narrowed(filter).firstTime(early)) === undefined;
  }

  /** A cluster may forbid scripts, and OpenSearch runs none in an index that keeps no source. */
  async function canCompute(fields: JsonObject = {}): Promise<boolean> {
    const scripted = datafeedConfigSchema.parse({
      ...datafeed,
      runtime_mappings: { ...runtime_mappings, ...fields },
    });
    const aggs = { ...Object.keys(fields).map((field) => ({ max: { field } })) };
    try {
      const source = new Source(cluster, scripted, profile.time_field);
      await source.search(profile.span, { terminate_after: 1, aggs });
      return true;
    } catch (error) {
      if (error instanceof ClusterError) return false;
      throw error;
    }
  }

  async function unsplit({ sparseSpan, filter, ifLate }: Idea, needsCounts: boolean): Promise<Fit> {
    if (sparseSpan === undefined) return probe([], needsCounts, filter);
    const usual = await probe([], true, undefined);
    const least = Math.max(usual.bucketSpan, sparseSpan);
    const bucketSpan = candidates.find((span) => span >= least) ?? Math.max(...candidates);
    const isLate =
      ifLate && filter && (await startsLate(filter)) && (await canCompute(ifLate.runtimeFields));
    return { bucketSpan, split: [], isRegular: false, isThin: false, isLate };
  }

  return async function fit(idea: Idea): Promise<Fit> {
    const { split = [], mustSplit, filter } = idea;
    // One reading in a bucket is a value, but one event is only chance.
    const needsCounts = !mustSplit;
    if (split.length === 0) return unsplit(idea, needsCounts);
    if (mustSplit) return probe(split, needsCounts, filter);
    const [apart, together] = await Promise.all([
      probe(split, needsCounts, filter),
      unsplit(idea, needsCounts),
    ]);
    // A split that takes far longer buckets would find trouble too late.
    const isBearable = !apart.isThin && apart.bucketSpan <= Math.max(HOUR, 2 * together.bucketSpan);
    if (!isBearable) return together;
    return { ...apart, bucketSpan: Math.max(apart.bucketSpan, together.bucketSpan) };
  };
}
