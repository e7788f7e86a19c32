/** The side of the typical value on which a function reports. */
export type Side = 'both' | 'high' | 'low';

/** What a function measures in a bucket; its one-sided forms measure the same. */
export type Measure =
  | 'count'
  | 'distinct_count'
  | 'info_content'
  | 'mean'
  | 'median'
  | 'min'
  | 'max'
  | 'metric'
  | 'varp'
  | 'sum'
  | 'rare'
  | 'freq_rare'
  | 'time_of_day'
  | 'time_of_week'
  | 'lat_long';

export interface FunctionSpec {
  measure: Measure;
  side: Side;
  /** What `field_name` must hold; `none` if the function takes no field. */
  field: 'none' | 'number' | 'text' | 'point';
  /** Whether a bucket without rows counts as zero. Otherwise it is a gap. */
  emptyIsZero: boolean;
  /** The `function_description` of its records. */
  description: string;
}

function spec(
  measure: Measure,
  field: FunctionSpec['field'],
  overrides: Partial<FunctionSpec> = {},
): FunctionSpec {
  return { measure, field, side: 'both', emptyIsZero: false, description: measure, ...overrides };
}

function withSides<Name extends string>(name: Name, both: FunctionSpec) {
  return {
    [name]: both,
    [`high_${name}`]: { ...both, side: 'high' },
    [`low_${name}`]: { ...both, side: 'low' },
  } as Record<Name | `high_${Name}` | `low_${Name}`, FunctionSpec>;
}

export const FUNCTIONS = {
  ...withSides('count', spec('count', 'none', { emptyIsZero: true })),
  ...withSides('non_zero_count', spec('count', 'none')),
  ...withSides('distinct_count', spec('distinct_count', 'text', { emptyIsZero: true })),
  ...withSides('mean', spec('mean', 'number')),
  ...withSides('median', spec('median', 'number')),
  min: spec('min', 'number', { side: 'low' }),
  max: spec('max', 'number', { side: 'high' }),
  metric: spec('metric', 'number', { description: 'mean' }),
  ...withSides('varp', spec('varp', 'number')),
  ...withSides('sum', spec('sum', 'number', { emptyIsZero: true })),
  ...withSides('non_null_sum', spec('sum', 'number')),
  rare: spec('rare', 'none'),
  freq_rare: spec('freq_rare', 'none', { description: 'rare' }),
  ...withSides('info_content', spec('info_content', 'text', { emptyIsZero: true })),
  time_of_day: spec('time_of_day', 'none', { description: 'time' }),
  time_of_week: spec('time_of_week', 'none', { description: 'time' }),
  lat_long: spec('lat_long', 'point'),
};

export type FunctionName = keyof typeof FUNCTIONS;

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

export const isRareFunction = (name: FunctionName) => FUNCTIONS[name].description === 'rare';

/** Whether a rule may test `actual`, `typical` and `diff_from_typical`: they must be one number. */
export const allowsValueConditions = (name: FunctionName) =>
  !isRareFunction(name) && name !== 'metric' && name !== 'lat_long';

/** Whether the function gives a numeric time series, which has bounds and can be forecast. */
export const isNumericFunction = (name: FunctionName) =>
  !['rare', 'time', 'lat_long'].includes(FUNCTIONS[name].description);
