import { FUNCTIONS, type Measure } from '../../../../common/anomaly/functions';
import { splitFieldsOf, type Detector } from '../../../../common/anomaly/job_config';

/** How a detector takes in a row. */
export enum Intake {
  Rows,
  Numbers,
  /** Numbers that are totals already, so a summary count does not multiply them. */
  Totals,
  Histogram,
  Texts,
  Points,
  Times,
}

const INTAKES: Record<Measure, Intake> = {
  count: Intake.Rows,
  rare: Intake.Rows,
  freq_rare: Intake.Rows,
  mean: Intake.Numbers,
  min: Intake.Numbers,
  max: Intake.Numbers,
  metric: Intake.Numbers,
  sum: Intake.Totals,
  median: Intake.Histogram,
  varp: Intake.Histogram,
  distinct_count: Intake.Texts,
  info_content: Intake.Texts,
  lat_long: Intake.Points,
  time_of_day: Intake.Times,
  time_of_week: Intake.Times,
};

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
    intake: INTAKES[FUNCTIONS[detector.function].measure],
    useNull: detector.use_null ?? false,
    value: detector.field_name === undefined ? -1 : position(detector.field_name),
    splits: splitFieldsOf(detector).map(position),
    influencers: looseInfluencersOf(detector, influencers).map(position),
  };
}
