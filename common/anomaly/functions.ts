import { MEASURES } from './measures';
import type { Intake, MeasureSpec, Side } from './measures';

export type Measure = keyof typeof MEASURES;

type Stem<Name, Spec> = Spec extends { skippingEmpty: infer Other } ? Name | Other : Name;
type Prefix<Spec> = Spec extends { sides: 'each' } ? '' | 'high_' | 'low_' : '';

export type FunctionName = {
  [Name in Measure]: `${Prefix<(typeof MEASURES)[Name]>}${Stem<Name, (typeof MEASURES)[Name]>}`;
}[Measure];

/** What `field_name` must hold; `none` if the function takes no field. */
const FIELDS = {
  rows: 'none',
  times: 'none',
  numbers: 'number',
  totals: 'number',
  histogram: 'number',
  texts: 'text',
  points: 'point',
} as const satisfies Record<Intake, string>;

/** One form of a measure, such as `high_non_zero_count`. */
export type FunctionSpec = MeasureSpec & {
  measure: Measure;
  side: Side;
  field: (typeof FIELDS)[Intake];
  /** Whether a bucket without rows counts as zero. Otherwise it is a gap. */
  emptyIsZero: boolean;
  description: string;
};

function* functionsOf(measure: Measure): Generator<[string, FunctionSpec]> {
  const spec: MeasureSpec = MEASURES[measure];
  const { sides, skippingEmpty, intake, description = measure } = spec;
  for (const stem of skippingEmpty ? [measure, skippingEmpty] : [measure]) {
    const emptyIsZero = stem === measure && 'composition' in spec && spec.composition === 'total';
    const form = { ...spec, measure, description, emptyIsZero, field: FIELDS[intake] };
    yield [stem, { ...form, side: sides === 'each' ? 'both' : sides }];
    if (sides !== 'each') continue;
    for (const side of ['high', 'low'] as const) {
      yield [`${side}_${stem}`, { ...form, side }];
    }
  }
}

const SPECS = new Map((Object.keys(MEASURES) as Measure[]).flatMap((one) => [...functionsOf(one)]));

export const FUNCTIONS = Object.fromEntries(SPECS) as Record<FunctionName, FunctionSpec>;

/** The function of a record. The cluster's own jobs may name one that is not in the table. */
export const functionOf = (record: { function: string }) => SPECS.get(record.function);

export const FUNCTION_NAMES = Object.keys(FUNCTIONS) as FunctionName[];

const SHORT_NAMES = new Map([
  ['avg', 'mean'],
  ['dc', 'distinct_count'],
  ['nzc', 'non_zero_count'],
]);

/** The full name of a function that Elasticsearch lets one abbreviate, such as `high_dc`. */
export function expandFunctionName(name: string): string {
  const [, side = '', stem = ''] = /^(high_|low_)?(.*)$/s.exec(name) ?? [];
  return side + (SHORT_NAMES.get(stem) ?? stem);
}

export const isRareFunction = (name: FunctionName) => FUNCTIONS[name].kind === 'rare';

/** Whether a rule may test `actual`, `typical` and `diff_from_typical`: they must be one number. */
export const allowsValueConditions = (name: FunctionName) =>
  'read' in FUNCTIONS[name] || FUNCTIONS[name].kind === 'time';

/** Whether the function gives a numeric time series, which has bounds and can be forecast. */
export const isNumericFunction = (name: FunctionName) => !('unusual' in FUNCTIONS[name]);

/** Whether a chart of the source shows the function's own values. Else it shows the number of events. */
export const isDrawable = ({ measure, aggregate }: FunctionSpec) =>
  measure === 'count' || aggregate !== null;

/** Whether the function's results change with the number of rows in a bucket. */
export const dependsOnAmount = (spec: FunctionSpec) =>
  spec.kind === 'rare' || ('composition' in spec && spec.composition === 'total');
