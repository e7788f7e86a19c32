/** What one field is, judged by itself. */
import meanBy from 'lodash/meanBy';
import upperFirst from 'lodash/upperFirst';
import { DAY } from '../../../common/duration';
import type { JsonObject } from '../../../common/json';
import type { FieldMeaning, FieldProfile, FieldRole } from '../../../common/source_profile';
import { DOWNSAMPLED_TYPE, hasType, NUMERIC_TYPES, TEXT_TYPES } from '../../../common/sources';
import type { SourceField } from '../../../common/sources';
import type { NameHints } from './names';
import type { Row, Value } from './sample';

const MOST_LABELS = 200;
const MOST_HOSTS = 5000;
const SMALLEST_POPULATION = 20;
/** Fewer values than this tell nothing of a field's shape. */
const ENOUGH_VALUES = 30;
const EPOCH_UNITS = [1e-3, 1, 1e3, 1e6];
const FAILURE_WORDS = [
  ...['error', 'err', 'failure', 'failed', 'fail', 'fatal', 'critical', 'crit'],
  ...['declined', 'denied', 'deny', 'refused', 'rejected', 'timeout'],
];

const MEANINGS_BY_ROLE: Partial<Record<FieldRole, FieldMeaning[]>> = {
  measure: ['latency', 'cpu', 'memory', 'disk', 'amount'],
  label: ['service', 'host', 'mount', 'state', 'http_status', 'outcome'],
  member: ['client'],
  message: ['message'],
};

/** All that was seen of a field. */
export interface Evidence {
  field: SourceField;
  name: NameHints;
  /** The rows that have it, and its first value in each. */
  rows: Row[];
  values: Value[];
  coverage: number;
  distinct: number;
  /** Distinct values for each document that has one. */
  uniqueness: number;
  min?: number;
  max?: number;
}

export const shareOf = <T>(items: T[], test: (item: T, position: number) => boolean) =>
  items.filter(test).length / Math.max(items.length, 1);

export const isNumeric = (field: SourceField) =>
  hasType(field, [...NUMERIC_TYPES, DOWNSAMPLED_TYPE]);

const isHttpCode = (value: Value) =>
  /^(10[0-3]|20[0-8]|30[0-8]|4[0-5]\d|499|5[0-2]\d)$/.test(`${value}`);

/** Response times also lie between 100 and 599, but they do not pile up on 200. */
const holdsHttpCodes = ({ values, distinct }: Evidence) =>
  distinct <= 40 &&
  shareOf(values, isHttpCode) >= 0.98 &&
  shareOf(values, (value) => /^(20[014]|30[124])$/.test(`${value}`)) >= 0.3 &&
  (distinct <= 2 || values.some((value) => Number(value) >= 300));

/** An epoch number keeps close to its document's time. One with a time's name may be years off. */
function holdsTimes({ rows, values, name }: Evidence): boolean {
  const isNear = (time: number, { time: own }: Row) =>
    name.moment ? time > 6e11 && time < 4e12 : own > 6e11 && Math.abs(time - own) < 2 * DAY;
  const fits = (unit: number) =>
    shareOf(rows, (row, i) => isNear(Number(values[i]) / unit, row)) >= 0.9;
  const isCompactDate = (value: Value) =>
    /^(19|20)\d\d(0\d|1[0-2])[0-3]\d(\d{4}|\d{6})?$/.test(`${value}`);
  return EPOCH_UNITS.some(fits) || shareOf(values, isCompactDate) >= 0.99;
}

/** Serial numbers, and numbers drawn evenly from a wide range. */
function holdsIds({ values, min = 0, max = 0, uniqueness }: Evidence): boolean {
  if (values.length < ENOUGH_VALUES) return false;
  const sorted = values.map(Number).sort((a, b) => a - b);
  const isSerial = shareOf(sorted, (value, i) => value - 1 === sorted[i - 1]) >= 0.9;
  if (isSerial && uniqueness > 0.9) return true;
  const range = max - min;
  const placeOf = (share: number) =>
    (Number(sorted[Math.floor(share * sorted.length)]) - min) / range;
  const isEven = [0.1, 0.3, 0.5, 0.7, 0.9].every(
    (share) => Math.abs(placeOf(share) - share) < 0.08,
  );
  const steps = values.slice(1).map((value, i) => Math.abs(Number(value) - Number(values[i])));
  return range >= 10_000 && isEven && meanBy(steps) > range / 4;
}

/** Two values, or a few that lie far apart, as ports do. */
const holdsCodes = ({ values, distinct, min = 0, max = 0 }: Evidence) =>
  values.length >= ENOUGH_VALUES &&
  (distinct === 2 || (distinct <= 20 && (max - min) / distinct > 20));

function roleOfName({ name, distinct, uniqueness, field }: Evidence): FieldRole {
  if (name.meaning === 'client' || (hasType(field, ['ip']) && name.meaning !== 'host')) {
    if (distinct < SMALLEST_POPULATION) return 'label';
    return uniqueness > 0.95 ? 'id' : 'member';
  }
  if (uniqueness > 0.5 && distinct > SMALLEST_POPULATION) return 'id';
  const isHost = name.meaning === 'host' || name.meaning === 'service';
  return distinct <= (isHost ? MOST_HOSTS : MOST_LABELS) ? 'label' : 'member';
}

function roleOfNumber(seen: Evidence): FieldRole {
  const { field, name, values } = seen;
  if (field.metric) return field.metric === 'counter' ? 'counter' : 'measure';
  const isMeasure = MEANINGS_BY_ROLE.measure?.includes(name.meaning as FieldMeaning);
  if (name.rank !== undefined) return isMeasure ? 'measure' : roleOfName(seen);
  if (name.place) return 'other';
  if (holdsTimes(seen)) return 'time';
  if (!values.every(Number.isInteger)) return 'measure';
  if (name.code) return roleOfName(seen);
  if (isMeasure || name.quantity) return 'measure';
  if (name.calendar) return 'time';
  if (holdsIds(seen)) return 'id';
  return holdsHttpCodes(seen) || holdsCodes(seen) ? 'label' : 'measure';
}

function holdsMessages({ field, name, values, distinct }: Evidence): boolean {
  if (values.length === 0 || typeof values[0] !== 'string') return false;
  const wordCount = meanBy(values, (value) => `${value}`.split(/\s+/, 20).length);
  if (name.meaning === 'message') return wordCount >= 2;
  const isVaried = hasType(field, TEXT_TYPES) || distinct > SMALLEST_POPULATION;
  return !name.address && isVaried && wordCount >= 4;
}

function roleOf(seen: Evidence): FieldRole {
  const { field, name, distinct, rows } = seen;
  // A status that has never been a failure is still worth watching.
  const isStatus = name.meaning === 'http_status' || name.meaning === 'outcome';
  if (distinct === 1 && !(isStatus && name.rank !== undefined)) return 'constant';
  if (holdsMessages(seen)) return 'message';
  if (!field.aggregatable) return 'other';
  if (isNumeric(field)) return roleOfNumber(seen);
  if (shareOf(rows, (row) => Number(row.values.get(field.name)?.length) > 1) > 0.1) return 'other';
  const isDate = (value: Value) => /^\d{4}-\d\d-\d\d([T ]\d\d:|$)/.test(`${value}`);
  return name.calendar || shareOf(seen.values, isDate) > 0.9 ? 'time' : roleOfName(seen);
}

function failuresOf(seen: Evidence, meaning?: FieldMeaning): JsonObject | undefined {
  const { field, name, values } = seen;
  const terms = (some: Value[]) => ({ terms: { [field.name]: some } });
  if (meaning === 'http_status') return { range: { [field.name]: { gte: 500, lte: 599 } } };
  if (isNumeric(field)) {
    // OpenTelemetry's levels from ERROR up, and its span status Error.
    if (name.plain === 'severity_number') return terms([17, 18, 19, 20, 21, 22, 23, 24]);
    return name.plain === 'status.code' ? terms([2]) : undefined;
  }
  if (hasType(field, ['boolean'])) {
    if (/(^|[._])(error|failed|failure)$/i.test(name.plain)) return terms([true]);
    return /(^|[._])(success|succeeded|ok)$/i.test(name.plain) ? terms([false]) : undefined;
  }
  if (name.plain === 'event.outcome') return terms(['failure']);
  const isFailure = (value: Value) =>
    FAILURE_WORDS.includes(`${value}`.toLowerCase().replace(/^status_code_/, ''));
  const found = values.filter(isFailure);
  if (meaning !== 'outcome') return found.length > 0 ? terms([...new Set(found)]) : undefined;
  if (
    found.length === 0 &&
    name.rank === undefined &&
    !values.some((v) => /^info$/i.test(`${v}`))
  ) {
    return undefined;
  }
  // The worst levels may be too rare to have been seen.
  const unseen = ['error', 'fatal', 'critical'].flatMap((word) => [
    word,
    upperFirst(word),
    word.toUpperCase(),
  ]);
  return terms([...new Set([...found, ...unseen])]);
}

export function describeField(seen: Evidence): FieldProfile {
  const { field, name, coverage, distinct } = seen;
  const role = roleOf(seen);
  const isAddress = role === 'member' && hasType(field, ['ip']);
  const named = MEANINGS_BY_ROLE[role]?.find((one) => one === name.meaning);
  const meaning =
    role === 'label' && holdsHttpCodes(seen) && !isEntity(named) ? 'http_status' : named;
  const failures = role === 'label' && !isEntity(named) ? failuresOf(seen, meaning) : undefined;
  return {
    name: field.name,
    role,
    meaning: meaning ?? (failures ? 'outcome' : isAddress ? 'client' : undefined),
    standard: (named && name.rank !== undefined) || undefined,
    coverage,
    distinct,
    failures,
  };
}

export const isEntity = (meaning?: FieldMeaning) => meaning === 'host' || meaning === 'service';
