import groupBy from 'lodash/groupBy';
import type {
  Entity,
  EntityFilter,
  Onset,
  Scope,
  SeriesKey,
} from '../../../../common/anomaly/explorer';
import { SPLIT_ROLES, SUSTAINED_IMPACT } from '../../../../common/anomaly/explorer_records';
import type { Detector } from '../../../../common/anomaly/job_config';
import { anyOf } from '../../../cluster/query';
import { allOf, timeRange } from '../../../cluster/search';

/** Query clauses over result documents. Users' text only ever appears as a term's value. */

export type Clause = object | undefined;

export const term = (field: string, value: unknown) => ({ term: { [field]: value } });
export const noneOf = (...clauses: object[]) => ({ bool: { must_not: clauses } });
export const exists = (field: string) => ({ exists: { field } });
export const ofType = (type: string) => term('result_type', type);
export const during = ({ from, to }: { from?: number; to?: number }) =>
  from === undefined && to === undefined ? undefined : timeRange('timestamp', from, to);
export const atLeast = (field: string, score = 0): Clause =>
  score > 0 ? { range: { [field]: { gte: score } } } : undefined;

const nested = (path: string, query: object) => ({
  nested: { path, query, ignore_unmapped: true },
});

/** Records with no impact at all, such as those of a population, are sudden. */
export function withOnset(onset: Onset): Clause {
  const sustained = { range: { multi_bucket_impact: { gte: SUSTAINED_IMPACT } } };
  if (onset === 'all') return undefined;
  return onset === 'sustained' ? sustained : noneOf(sustained);
}

/** Elasticsearch leaves an empty value out of some documents. */
const hasValue = (field: string, value: string) =>
  value === '' ? anyOf(term(field, ''), noneOf(exists(field))) : term(field, value);

const splitBy = (prefix: string, { field, value }: Entity) =>
  allOf(term(`${prefix}_field_name`, field), hasValue(`${prefix}_field_value`, value));

const causedBy = (entity: Entity) => nested('causes', splitBy('causes.by', entity));

/** The by value of a population record is in its causes. */
const hasByValue = (entity: Entity) =>
  anyOf(allOf(splitBy('by', entity), noneOf(exists('over_field_name'))), causedBy(entity));

const involves = (entity: Entity) =>
  anyOf(
    splitBy('partition', entity),
    splitBy('over', entity),
    hasByValue(entity),
    nested(
      'influencers',
      allOf(
        term('influencers.influencer_field_name', entity.field),
        term('influencers.influencer_field_values', entity.value),
      ),
    ),
  );

export function passes(filters: EntityFilter[]): object[] {
  const wanted = groupBy(
    filters.filter(({ exclude }) => !exclude),
    ({ field }) => `:${field}`,
  );
  return [
    ...Object.values(wanted).map((alternatives) => anyOf(...alternatives.map(involves))),
    ...filters.filter(({ exclude }) => exclude).map((entity) => noneOf(involves(entity))),
  ];
}

export const recordsInScope = (scope: Scope): Clause[] => [
  ofType('record'),
  during(scope),
  atLeast('record_score', scope.min_score),
  withOnset(scope.onset),
  ...passes(scope.filters),
];

/** Buckets and influencers know nothing of entities or onset, so such a view must read records. */
export const needsRecords = ({ filters, onset }: Scope) => filters.length > 0 || onset !== 'all';

type Role = (typeof SPLIT_ROLES)[number];

export const roleOf = (detector: Detector, field: string): Role | undefined =>
  SPLIT_ROLES.find((role) => detector[`${role}_field_name`] === field);

/** The results of one series, in documents that hold its split values at their top level. */
export const ofSeries = (detector: Detector, entities: Entity[]): object[] => [
  term('detector_index', detector.detector_index),
  ...entities.map(({ field, value }) => hasValue(`${roleOf(detector, field)}_field_value`, value)),
];

export const isInCauses = (detector: Detector, { field }: Entity) =>
  detector.over_field_name !== undefined && field === detector.by_field_name;

/** For records and incidents, which leave the by values of a population to their causes. */
export function isOfSeries(detector: Detector, { job_id, entities }: SeriesKey): object {
  const inCauses = (entity: Entity) => isInCauses(detector, entity);
  return allOf(
    term('job_id', job_id),
    ...ofSeries(
      detector,
      entities.filter((entity) => !inCauses(entity)),
    ),
    ...entities.filter(inCauses).map(causedBy),
  );
}

export const recordsOfSeries = (detector: Detector, series: SeriesKey) =>
  allOf(ofType('record'), isOfSeries(detector, series));
