import { SECOND } from '../duration';
import type { Entity, SeriesKey, TimeSpan } from './explorer';
import type { AnomalyCause, AnomalyRecord, SplitFields } from './results';

/** From this `multi_bucket_impact` up, an anomaly is sustained and drawn as a cross. */
export const SUSTAINED_IMPACT = 2;

/** The run of buckets that multi-bucket analysis looks at, where a record does not say. */
const MULTI_BUCKET_WINDOW = 12;

export const SPLIT_ROLES = ['partition', 'over', 'by'] as const;

export const isSustained = ({ multi_bucket_impact }: Pick<AnomalyRecord, 'multi_bucket_impact'>) =>
  multi_bucket_impact !== undefined && multi_bucket_impact >= SUSTAINED_IMPACT;

/** The record's bucket and, if it is sustained, the earlier ones that add up to it. */
export function contributingSpan(record: AnomalyRecord): TimeSpan {
  const span = record.bucket_span * SECOND;
  const length = record.anomaly_score_explanation?.anomaly_length ?? 0;
  const buckets = !isSustained(record) ? 1 : length > 1 ? length : MULTI_BUCKET_WINDOW;
  const to = record.timestamp + span;
  return { from: to - buckets * span, to };
}

/** Where a record's values are: population records leave them to their worst cause. */
export const measuredPartOf = (record: AnomalyRecord): AnomalyCause =>
  record.actual ? record : (record.causes?.[0] ?? record);

/** The record's value for one series, which in a population may be that of a lesser cause. */
export function measuredValueOf(record: AnomalyRecord, entities: Entity[]): number | undefined {
  return (record.actual ?? record.causes?.find((cause) => isAbout(cause, entities))?.actual)?.[0];
}

export function entitiesOf(result: SplitFields): Entity[] {
  return SPLIT_ROLES.flatMap((role) => {
    const field = result[`${role}_field_name`];
    const value = result[`${role}_field_value`];
    // A population record names its by field, whose values only the causes have.
    const leftToCauses = role === 'by' && result.over_field_name && value === undefined;
    return field && !leftToCauses ? [{ field, value: value ?? '' }] : [];
  });
}

export const seriesKeyOf = (record: AnomalyRecord): SeriesKey => ({
  job_id: record.job_id,
  detector_index: record.detector_index,
  entities: entitiesOf({ ...record, ...measuredPartOf(record) }),
});

export const influencersOf = ({ influencers = [] }: Pick<AnomalyCause, 'influencers'>): Entity[] =>
  influencers.flatMap(({ influencer_field_name: field, influencer_field_values: values }) =>
    values.map((value) => ({ field, value })),
  );

export const isSameEntity = (a: Entity, b: Entity) => a.field === b.field && a.value === b.value;

/** Whether every entity that the result names is among these. */
export const isAbout = (result: SplitFields, entities: Entity[]) =>
  entitiesOf(result).every((own) => entities.some((entity) => isSameEntity(entity, own)));
