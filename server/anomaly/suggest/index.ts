import compact from 'lodash/compact';
import { describeLength } from '../../../common/anomaly/explorer_wording';
import { ceilTo } from '../../../common/anomaly/explorer_grid';
import type {
  SuggestedJob,
  Suggestion,
  SuggestResponse,
} from '../../../common/anomaly/suggestions';
import { DAY, formatDuration } from '../../../common/duration';
import { withRole } from '../../../common/source_profile';
import type { FieldProfile, ProfileRequest, SourceProfile } from '../../../common/source_profile';
import type { Cluster } from '../../cluster/cluster';
import { profileSource } from '../../sources/profile';
import { fitterFor, latest } from './fitting';
import type { Fit, TimedProfile } from './fitting';
import { ideasFor, labelOf } from './ideas';
import type { Idea } from './ideas';

const MOST_SUGGESTIONS = 6;
/** The model plot stores a document for each series in every bucket. */
const MOST_PLOTTED_SERIES = 20;

/** How many documents a backtest gets through in seconds. */
function quickToRead({ wizard, runtimeFields }: Idea): number {
  if (wizard === 'categorization' || wizard === 'population') return 100_000;
  return runtimeFields ? 1_000_000 : 10_000_000;
}

/** A total may have more series than the job is split into. */
const countersOf = ({ name, split_by = [] }: FieldProfile, { split }: Fit) => ({
  fields: [name],
  ...(split_by.length > split.length && { series_fields: split_by }),
});

function jobOf(idea: Idea, fit: Fit, request: ProfileRequest, profile: TimedProfile) {
  const { indices, runtime_mappings } = request;
  const [partition_field_name, by_field_name] = fit.split;
  const splits = { partition_field_name, ...(by_field_name && { by_field_name }) };
  const named = idea.detectors.length === 1 && { detector_description: idea.subject };
  const filters = compact([request.query, idea.filter]);
  const seriesCount = fit.split
    .map((name) => profile.fields.find((field) => field.name === name)?.distinct ?? 1)
    .reduce((product, count) => product * count, 1);
  const isPlotted = !idea.wizard && seriesCount * idea.detectors.length <= MOST_PLOTTED_SERIES;
  return {
    analysis_config: {
      bucket_span: formatDuration(fit.bucketSpan),
      detectors: idea.detectors.map((detector) => ({ ...detector, ...splits, ...named })),
      // A split that the data cannot bear still tells who is to blame.
      influencers: idea.influencers ?? idea.split ?? [],
      categorization_field_name: idea.categorizes,
      counters: idea.counter && countersOf(idea.counter, fit),
    },
    data_description: { time_field: profile.time_field },
    model_plot_config: isPlotted ? { enabled: true } : undefined,
    datafeed_config: {
      indices,
      query: filters.length > 1 ? { bool: { filter: filters } } : filters[0],
      runtime_mappings: idea.runtimeFields
        ? { ...runtime_mappings, ...idea.runtimeFields }
        : runtime_mappings,
    },
  } satisfies Omit<SuggestedJob, 'description'>;
}

function wizardOf(
  { wizard, detectors, runtimeFields }: Idea,
  { split }: Fit,
): Suggestion['wizard'] {
  if (wizard) return wizard;
  if (split.length > 1 || runtimeFields) return 'advanced';
  return split.length + detectors.length > 1 ? 'multi_metric' : 'single_metric';
}

function suggestionOf(given: Idea, fit: Fit, request: ProfileRequest, profile: TimedProfile) {
  const idea = { ...given, ...(fit.isRegular && given.ifRegular), ...(fit.isLate && given.ifLate) };
  const split = fit.split.map(labelOf).join(' and ');
  const title = split ? `${idea.subject} by ${split}` : idea.subject;
  const { from } = latest(profile, quickToRead(idea));
  const start = Math.min(ceilTo(from, fit.bucketSpan), profile.span.to - 1);
  return {
    title,
    reason: split ? `${idea.reason} Each ${split} is compared with its own past.` : idea.reason,
    wizard: wizardOf(idea, fit),
    job: { description: title, ...jobOf(idea, fit, request, profile) },
    backtest_start: from > profile.span.from ? start : from,
  } satisfies Suggestion;
}

function whyNone(profile: SourceProfile, { query }: ProfileRequest): string {
  const { time_field, document_count } = profile;
  if (document_count === 0) {
    return query ? 'No document matches the query.' : 'The source has no documents yet.';
  }
  if (time_field) return `No document has a time in the past in [${time_field}].`;
  const [likely] = withRole(profile, 'time');
  const advice = likely ? ` [${likely.name}] seems to hold times: map it as a date.` : '';
  return `An anomaly job needs a date field, and the source has none.${advice}`;
}

function warnOfHistory({ span }: TimedProfile): string[] {
  const length = span.to - span.from;
  if (length >= 2 * DAY) return [];
  const covered = length < 1000 ? 'a single moment' : describeLength(length);
  return [
    `The data covers only ${covered}. A job needs a few days to learn a daily rhythm, so expect few findings until then.`,
  ];
}

/** Reads as the caller, and stores nothing. */
export async function suggestJobs(
  cluster: Cluster,
  request: ProfileRequest,
): Promise<SuggestResponse> {
  const found = await profileSource(cluster, request);
  const { time_field, span, document_count, warnings } = found;
  const facts = { time_field, document_count, start: span?.from, end: span?.to };
  if (!time_field || !span) {
    return { suggestions: [], ...facts, warnings: [whyNone(found, request), ...warnings] };
  }
  const profile = { ...found, time_field, span };
  const fit = fitterFor(cluster, request, profile);
  const ideas = ideasFor(profile).slice(0, MOST_SUGGESTIONS + 1);
  const fitted = await Promise.all(ideas.map(async (idea) => ({ idea, fit: await fit(idea) })));
  // Counting documents that come less often than daily tells nothing.
  const useful = fitted.filter((one) => !(one.fit.isThin && one.idea.ifRegular));
  const suggestions = (useful.length > 0 ? useful : fitted)
    .slice(0, MOST_SUGGESTIONS)
    .map((one) => suggestionOf(one.idea, one.fit, request, profile));
  return { suggestions, ...facts, warnings: [...warnings, ...warnOfHistory(profile)] };
}
