export const SPLIT_OPTIONS = ['partition_field_name', 'by_field_name', 'over_field_name'] as const;

/** The names of the partition, by and over fields that the detector has, in that order. */
export const splitFieldsOf = (detector: Partial<Record<(typeof SPLIT_OPTIONS)[number], string>>) =>
  SPLIT_OPTIONS.flatMap((option) => detector[option] ?? []);
