import { FUNCTIONS } from '../../../../common/anomaly/functions';
import { splitFieldsOf, type Detector } from '../../../../common/anomaly/job_config';
import type { Intake } from '../../../../common/anomaly/measures';

/** The influencers whose value can differ between the rows of one series. */
export const looseInfluencersOf = (detector: Detector, influencers: readonly string[]) =>
  [...new Set(influencers)].filter((field) => !splitFieldsOf(detector).includes(field));

/** Where in a row a detector finds its fields. */
export interface Layout {
  intake: Intake;
  useNull: boolean;
  /** -1 if the function has no field. */
  value: number;
  splits: number[];
  influencers: number[];
}

export function layoutOf(
  detector: Detector,
  influencers: readonly string[],
  fields: readonly string[],
): Layout {
  const position = (field: string) => fields.indexOf(field);
  return {
    intake: FUNCTIONS[detector.function].intake,
    useNull: detector.use_null ?? false,
    value: detector.field_name === undefined ? -1 : position(detector.field_name),
    splits: splitFieldsOf(detector).map(position),
    influencers: looseInfluencersOf(detector, influencers).map(position),
  };
}
