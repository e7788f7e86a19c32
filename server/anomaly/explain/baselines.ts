import sumBy from 'lodash/sumBy';
import type { Entity, TimeSpan } from '../../../common/anomaly/explorer';
import { floorTo } from '../../../common/anomaly/explorer_grid';
import { formatQuantity } from '../../../common/anomaly/explorer_wording';
import { FUNCTIONS } from '../../../common/anomaly/functions';
import { CATEGORY_FIELD } from '../../../common/anomaly/job_config';
import type { Detector } from '../../../common/anomaly/job_config';
import { hasCause } from '../../cluster/errors';
import { anyOf } from '../../cluster/query';
import type { Source } from '../datafeed/source';
import { exists, noneOf } from '../results/reader/clauses';
import type { Metric } from '../results/reader/results_search';
import type { JobSource } from '../results/reader/source_query';
import { EVERYTHING, measure, perStretch, searchSide } from './comparison';
import type { Comparison, Side } from './comparison';
import { figureOf } from './effects';
import type { Arithmetic } from './effects';
import { clarityOf } from './evidence';
import { COUNT, withLevels } from './quantity';
import type { Bucket, Quantity } from './quantity';
import { contrastOf } from './tally';
import { chooseDays, earlierDays, rowsOf, stretchesBefore } from './usual_times';

/** Chooses what an incident is compared with. */

/** Where stretches are large, fewer are read, so that together they hold about this many. */
const DOCUMENT_BUDGET = 400_000;
const FEWEST_DAYS = 3;
/** Fewer documents than this say little of what is usual. */
const THIN = 10;
/** From here, in units of its ordinary variation, the series' own figure has clearly moved. */
export const CLEAR = 3;

export interface Subject {
  job: JobSource;
  detector: Detector;
  entities: Entity[];
  quantity: Quantity;
  span: TimeSpan;
}

async function documentsOf({ job, detector, quantity }: Subject, entities: Entity[]) {
  const source = await job.ofSeries(detector, entities);
  const { values } = quantity;
  // On OpenSearch, [exists] matches no document by a runtime field.
  const isStored = values && 'field' in values && !job.fields.find(values.field)?.runtime;
  return isStored ? source.narrowed(exists(values.field)) : source;
}

const arithmeticOf = ({ isMean }: Quantity): Arithmetic => (isMean ? 'mean' : 'total');

async function withWhole(
  given: Omit<Comparison, 'whole' | 'arithmetic'>,
  seen: Bucket[] = [],
): Promise<Comparison> {
  async function by(quantity: Quantity) {
    const [whole = []] = await measure({ ...given, quantity }, [EVERYTHING]);
    return { ...given, quantity, arithmetic: arithmeticOf(quantity), whole };
  }
  return by(withLevels(given.quantity, seen)).catch((error: unknown) => {
    // A cluster may forbid scripts.
    if (!hasCause(error, 'illegal_argument_exception', 'script_exception')) throw error;
    return by(given.quantity);
  });
}

/** Undefined where the source has no earlier documents. */
async function withThePast({ job, quantity, span }: Subject, source: Source) {
  const days = earlierDays(span, job.job.config.custom_settings?.time_zone ?? 'UTC');
  const length = span.to - span.from;
  const reach = (days.at(-1)?.span.from ?? span.from) - length;
  const oldest = await job.documents.firstTime({ from: reach, to: span.from });
  if (oldest === undefined) return undefined;
  const first = floorTo(oldest, Math.min(job.job.bucketSpan, length));
  const isKept = (day: { span: TimeSpan }) => day.span.from >= first;
  const hasDays = days.some(isKept);
  const offered = (hasDays ? days : stretchesBefore(span)).filter(isKept);
  const spans = [span, ...offered.map((day) => day.span)];
  const [buckets = []] = await perStretch({ source, spans }, quantity.aggs, [EVERYTHING]);
  const tallies = buckets.slice(1).map(quantity.read);
  const figures = tallies.map((tally) => figureOf(arithmeticOf(quantity), tally));
  const seen = offered
    .map((day, i) => ({ ...day, figure: figures[i] ?? NaN }))
    .filter(({ figure }) => !Number.isNaN(figure));
  const affordable = Math.floor((DOCUMENT_BUDGET * tallies.length) / sumBy(tallies, 'docs'));
  const chosen = chooseDays(seen).slice(0, Math.max(affordable || 0, FEWEST_DAYS));
  const common = { quantity, actual: { source, spans: [span] } };
  if (chosen.length > 0) {
    const comparison = await withWhole(
      {
        ...common,
        basis: hasDays ? 'earlier_days' : 'before',
        usual: { source, spans: chosen },
        rows: rowsOf(span, chosen, first, affordable),
        scale: 1 / chosen.length,
      },
      buckets,
    );
    if (!isThin(comparison)) return comparison;
  }
  // A sparse series, or one with less history than the incident is long.
  const usual = { source, spans: [{ from: first, to: span.from }] };
  return withWhole(
    { ...common, basis: 'before', usual, scale: length / (span.from - first) },
    buckets,
  );
}

const isThin = ({ whole }: Comparison) => contrastOf(whole[0]).usual.docs < THIN;

const isClear = ({ arithmetic, whole, scale }: Comparison) =>
  clarityOf(arithmetic, whole, scale) >= CLEAR;

/** A member of a population is compared with an average one; a rare value with all the others. */
async function withPeers(subject: Subject, actual: Side, own: Entity, spans: TimeSpan[]) {
  const { job, detector, entities, quantity } = subject;
  const others = entities.filter((entity) => entity !== own);
  const everyone = await documentsOf(subject, others);
  const usual = { source: everyone.narrowed(noneOf(actual.source.datafeed.query)), spans };
  const isRare = FUNCTIONS[detector.function].kind === 'rare';
  const counting = !isRare && { members: { cardinality: job.valuesOf(own.field) } };
  const [buckets = []] = await perStretch<Bucket & { members?: Metric }>(
    usual,
    { ...quantity.aggs, ...counting },
    [EVERYTHING],
  );
  const members = sumBy(buckets, (bucket) => bucket.members?.value ?? 0);
  const scale = members > 0 ? 1 / members : 0;
  return withWhole({ basis: 'peers', quantity, actual, usual, scale }, buckets);
}

/** The documents whose values lie beyond all the usual ones, beside the usual documents. */
async function withExtremes({ detector }: Subject, { quantity, actual, usual }: Comparison) {
  const { values } = quantity;
  if (!values || !('field' in values)) return undefined;
  const { aggregations } = await searchSide<Record<'min' | 'max', Metric>>(usual, {
    aggs: { min: { min: values }, max: { max: values } },
  });
  const [min, max] = [aggregations?.min.value, aggregations?.max.value];
  if (min == null || max == null) return undefined;
  const { measure: name } = FUNCTIONS[detector.function];
  const tails = [
    ...(name === 'min' ? [] : [{ range: { gt: max }, words: `above ${formatQuantity(max)}` }]),
    ...(name === 'max' ? [] : [{ range: { lt: min }, words: `below ${formatQuantity(min)}` }]),
  ];
  const beyond = anyOf(...tails.map(({ range }) => ({ range: { [values.field]: range } })));
  const words = tails.map((tail) => tail.words).join(' or ');
  const comparison = await withWhole({
    basis: 'all_documents',
    quantity: {
      ...COUNT,
      notice: `This explains the number of documents with ${values.field} ${words}, which is beyond every usual value.`,
    },
    actual: { ...actual, source: actual.source.narrowed(beyond) },
    usual,
    scale: 0,
  });
  return contrastOf(comparison.whole[0]).actual.docs > 0 ? comparison : undefined;
}

/** Undefined where there is nothing to compare with. */
export async function chooseComparison(subject: Subject): Promise<Comparison | undefined> {
  const { job, detector, entities, span } = subject;
  const { kind, measure: name } = FUNCTIONS[detector.function];
  const source = await documentsOf(subject, entities);
  const past = await withThePast(subject, source);
  const ownField = kind === 'rare' ? detector.by_field_name : detector.over_field_name;
  const own = entities.find(({ field }) => field === ownField && job.canFilterBy(field));
  const hasOwnStory = past?.rows !== undefined && isClear(past) && kind !== 'rare';
  if (hasOwnStory) return past;
  if (own && (kind === 'rare' || own.field !== CATEGORY_FIELD)) {
    const earlier = earlierDays(span, 'UTC').slice(0, FEWEST_DAYS);
    const spans = [span, ...earlier.map((day) => day.span)];
    return withPeers(subject, { source, spans: [span] }, own, spans);
  }
  const hasExtremes = past && !isClear(past) && ['min', 'max', 'metric', 'varp'].includes(name);
  return (hasExtremes && (await withExtremes(subject, past))) || past;
}
