/** What is worth watching in a source, judged from its profile alone. */
import compact from 'lodash/compact';
import isEqual from 'lodash/isEqual';
import { CATEGORY_FIELD } from '../../../common/anomaly/job_config';
import type { SuggestedDetector, Suggestion } from '../../../common/anomaly/suggestions';
import { detectorFor } from '../../../common/anomaly/usual_detectors';
import { HOUR, MINUTE } from '../../../common/duration';
import type { JsonObject } from '../../../common/json';
import { withMeaning, withRole } from '../../../common/source_profile';
import type { FieldProfile, SourceProfile } from '../../../common/source_profile';
import { FAILURE_FLAG, failureFlag } from './failure_flag';

const NUMBERS_ALONE = 3;
const NUMBERS_TOGETHER = 10;
const MOST_COUNTERS = 2;

/** A job before its data has been probed for a bucket span. */
export interface Idea {
  /** The title, to which the split is added. */
  subject: string;
  reason: string;
  detectors: SuggestedDetector[];
  /** The fields to split by, if each series then has data enough. */
  split?: string[];
  /** Its series make no sense added up, so it is split however thin they are. */
  mustSplit?: boolean;
  influencers?: string[];
  filter?: JsonObject;
  runtimeFields?: JsonObject;
  /** What it counts is sparse, so it takes the source's bucket span, or this if that is shorter. */
  sparseSpan?: number;
  wizard?: Suggestion['wizard'];
  categorizes?: string;
  counter?: FieldProfile;
  /** Takes its place where each bucket has the same number of documents. */
  ifRegular?: Pick<Idea, 'subject' | 'reason' | 'detectors'>;
  /**
   * Takes its place where the filter matches nothing early on. A job begins at its first document,
   * so it would take a first burst for what is usual.
   */
  ifLate?: Pick<Idea, 'reason' | 'detectors' | 'filter' | 'runtimeFields'>;
}

export const labelOf = (name: string) =>
  name.replace(/\.(keyword|raw)$/, '').replace(/^(resource\.)?attributes\.|^metrics\./, '');

/** The field that every document of the kind has, such as a status. */
const where = (field: FieldProfile) =>
  field.coverage < 1 ? { exists: { field: field.name } } : undefined;

/** After a history of zeros, a single failure would be an incident. */
const SKIP_STRAY_FAILURES = { conditions: [{ applies_to: 'actual', operator: 'lt', value: 0.01 }] };

/** The running total that has a series for each of these statuses. Its documents are only polls. */
const counterBy = (status: FieldProfile, profile: SourceProfile) =>
  withRole(profile, 'counter').find(({ split_by }) => split_by?.includes(status.name));

function errors(profile: SourceProfile): Idea | undefined {
  const status = profile.fields.find(({ failures }) => failures);
  if (!status) return undefined;
  const isHttp = status.meaning === 'http_status';
  const fails = `${labelOf(status.name)} ${isHttp ? 'is from 500 to 599' : 'reports a failure'}`;
  const counter = counterBy(status, profile);
  if (counter) {
    return {
      ...rate(counter),
      subject: 'Error rate',
      reason: `Watches how fast ${labelOf(counter.name)} grows where ${fails}.`,
      detectors: [{ function: 'high_sum', field_name: counter.name }],
      split: counter.split_by?.filter((name) => name !== status.name).slice(0, 1),
      filter: { bool: { filter: compact([status.failures, where(counter)]) } },
    };
  }
  const failed = `documents whose field ${fails}`;
  const owner = withMeaning(profile, 'service') ?? withMeaning(profile, 'host');
  return {
    subject: 'Error rate',
    reason: `Counts the ${failed}, and finds when there are more than usual.`,
    detectors: [{ function: 'high_count' }],
    filter: status.failures,
    // Split, it would have no history for a service that fails for the first time.
    influencers: compact([owner?.name]),
    sparseSpan: 15 * MINUTE,
    ifLate: {
      reason: `Watches the share of ${failed}, and finds when it rises.`,
      detectors: [
        { function: 'high_mean', field_name: FAILURE_FLAG, custom_rules: [SKIP_STRAY_FAILURES] },
      ],
      filter: where(status),
      runtimeFields: failureFlag(status),
    },
  };
}

const KNOWN_NUMBERS = {
  latency: { subject: 'Latency', holds: 'how long things take', finds: 'slowdowns' },
  cpu: { subject: 'CPU use', holds: 'the load on the processors', finds: 'unusually busy spells' },
  memory: { subject: 'Memory use', holds: 'the share of memory in use', finds: 'leaks and jumps' },
  disk: { subject: 'Disk use', holds: 'how full a disk is', finds: 'unusual growth' },
};

const knownAs = ({ meaning }: FieldProfile) =>
  meaning && meaning in KNOWN_NUMBERS
    ? KNOWN_NUMBERS[meaning as keyof typeof KNOWN_NUMBERS]
    : undefined;

function describeNumber(field: FieldProfile): Pick<Idea, 'subject' | 'reason'> {
  const name = labelOf(field.name);
  const known = knownAs(field);
  if (known) {
    return {
      subject: field.standard ? known.subject : `High ${name}`,
      reason: `The field ${name} tells ${known.holds}. This finds ${known.finds}.`,
    };
  }
  if (field.meaning === 'amount') {
    return {
      subject: `Sum of ${name}`,
      reason: `Adds up the field ${name}, and finds surges and drops.`,
    };
  }
  return {
    subject: `Unusual ${name}`,
    reason: `Learns the usual level and rhythm of the field ${name}, and finds spikes, dips and shifts.`,
  };
}

function number(field: FieldProfile, { kind }: SourceProfile): Idea {
  const { state, split_by } = field;
  const inState = state && { term: { [state.field]: state.value } };
  const present = where(field);
  return {
    ...describeNumber(field),
    detectors: [detectorFor(field)],
    split: split_by,
    mustSplit: kind === 'readings' && field.meaning !== 'amount' && field.meaning !== 'latency',
    filter: inState && present ? { bool: { filter: [inState, present] } } : (inState ?? present),
  };
}

/** The numbers that got no job of their own, as far as they come in the same documents. */
function furtherNumbers(fields: FieldProfile[], profile: SourceProfile): Idea | undefined {
  const [first] = fields;
  if (!first) return undefined;
  const alike = fields
    .filter(({ coverage, state }) => !state && Math.abs(coverage - first.coverage) < 0.05)
    .slice(0, NUMBERS_TOGETHER);
  if (alike.length < 2) return number(first, profile);
  // One split serves them all, and a finer one than a number needs does it no harm.
  const [finest = first] = [...alike].sort(
    (a, b) => Number(b.split_by?.length) - Number(a.split_by?.length),
  );
  const fitting = alike.filter(
    ({ split_by = [] }) => split_by.length < 2 || isEqual(split_by, finest.split_by),
  );
  return {
    ...number(finest, profile),
    subject: `${fitting.length} more numbers`,
    reason: `Watches ${fitting.map(({ name }) => labelOf(name)).join(', ')} in one job.`,
    detectors: fitting.map(detectorFor),
  };
}

const rate = (field: FieldProfile): Idea => ({
  subject: `Rate of ${labelOf(field.name)}`,
  reason: `The field ${labelOf(field.name)} is a running total, so this watches how fast it grows. A restart from zero is no anomaly.`,
  // The rates of series that the job is not split into are added up.
  detectors: [{ function: field.split_by?.[2] ? 'sum' : 'mean', field_name: field.name }],
  split: field.split_by?.slice(0, 2),
  mustSplit: true,
  filter: where(field),
  counter: field,
});

const volume = (profile: SourceProfile): Idea => ({
  subject: withMeaning(profile, 'http_status') ? 'Request rate' : 'Event rate',
  reason: 'Counts the documents, and finds bursts, lulls and outages.',
  detectors: [{ function: 'count' }],
  split: compact([profile.split_by]),
  ifRegular: {
    subject: 'Missing data',
    reason: 'Documents arrive at a steady pace. This finds when they stop.',
    detectors: [{ function: 'low_count' }],
  },
});

function categories(profile: SourceProfile): Idea | undefined {
  const [message] = withRole(profile, 'message');
  if (!message) return undefined;
  return {
    subject: 'Unusual log messages',
    reason: `Groups the texts in ${labelOf(message.name)} that look alike, and finds kinds that are new, rare or suddenly frequent.`,
    detectors: ['high_count', 'rare'].map((name) => ({
      function: name,
      by_field_name: CATEGORY_FIELD,
    })),
    influencers: [CATEGORY_FIELD],
    categorizes: message.name,
    filter: where(message),
    sparseSpan: 15 * MINUTE,
    wizard: 'categorization',
  };
}

function population(profile: SourceProfile): Idea | undefined {
  const member = withMeaning(profile, 'client');
  if (!member || profile.kind === 'readings') return undefined;
  const name = labelOf(member.name);
  return {
    subject: /user|customer|account/i.test(name) ? 'Unusual users' : 'Unusual clients',
    reason: `Compares each ${name} with all the others, and finds those that are far more active.`,
    detectors: [{ function: 'high_count', over_field_name: member.name }],
    influencers: [member.name],
    filter: where(member),
    sparseSpan: HOUR,
    wizard: 'population',
  };
}

function rareCodes(profile: SourceProfile): Idea | undefined {
  const status = withMeaning(profile, 'http_status');
  if (!status || counterBy(status, profile)) return undefined;
  return {
    subject: 'Rare status codes',
    reason: `Finds values of ${labelOf(status.name)} that have seldom or never occurred before.`,
    detectors: [{ function: 'rare', by_field_name: status.name }],
    influencers: [status.name],
    filter: where(status),
    sparseSpan: HOUR,
    wizard: 'rare',
  };
}

/** The best first: what is known to matter, then what the source is about, then the rest. */
export function ideasFor(profile: SourceProfile): Idea[] {
  const measures = withRole(profile, 'measure');
  const known = compact(
    Object.keys(KNOWN_NUMBERS).map((meaning) => measures.find((one) => one.meaning === meaning)),
  );
  const others = measures.filter((field) => !known.includes(field) && !field.state);
  const room = Math.max(NUMBERS_ALONE - known.length, 1);
  const alone = others.length <= room ? others : others.slice(0, room - 1);
  const ofNumbers = (fields: FieldProfile[]) => fields.map((field) => number(field, profile));
  const numbers = [
    ...ofNumbers(alone),
    ...withRole(profile, 'counter').slice(0, MOST_COUNTERS).map(rate),
    furtherNumbers(others.slice(alone.length), profile),
  ];
  const ofEvents = [volume(profile), categories(profile), population(profile)];
  const failures = errors(profile);
  const [early, late] = failures?.counter ? [failures] : [undefined, failures];
  return compact(
    profile.kind === 'readings'
      ? [early, ...ofNumbers(known), ...numbers, late, ...ofEvents, rareCodes(profile)]
      : [failures, ...ofNumbers(known), ...ofEvents, ...numbers, rareCodes(profile)],
  );
}
