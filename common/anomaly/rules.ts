import type { DetectionRule, RuleAction, RuleCondition } from './job_config';
import type { SplitFields } from './results';

/** A list of values that rules can be scoped by. An item may start or end with `*`. */
export interface RuleFilter {
  filter_id: string;
  items: readonly string[];
}

/** A time in which a job neither reports nor learns, in epoch milliseconds, end excluded. */
export interface ScheduledEvent {
  description: string;
  start_time: number;
  end_time: number;
  /** Both default to true. */
  skip_result?: boolean;
  skip_model_update?: boolean;
}

/** What a rule looks at. A record is one, and so is a cause once it is given a timestamp. */
export interface RuleSubject extends SplitFields {
  timestamp: number;
  actual?: readonly number[];
  typical?: readonly number[];
}

export type RuleMatcher = (subject: RuleSubject) => boolean;

export const isWildcardItem = (item: string) => /^\*|\*$/.test(item);

function compileItem(item: string): (value: string) => boolean {
  const core = item.replace(/^\*|\*$/g, '');
  if (!item.startsWith('*')) return (value) => value.startsWith(core);
  return item.endsWith('*') ? (value) => value.includes(core) : (value) => value.endsWith(core);
}

function compileFilter(items: readonly string[]): (value: string) => boolean {
  const exact = new Set(items);
  const patterns = items.filter(isWildcardItem).map(compileItem);
  return (value) => exact.has(value) || patterns.some((matches) => matches(value));
}

function splitValue(subject: RuleSubject, field: string): string | undefined {
  if (subject.partition_field_name === field) return subject.partition_field_value;
  if (subject.by_field_name === field) return subject.by_field_value;
  return subject.over_field_name === field ? subject.over_field_value : undefined;
}

/** NaN, which meets no condition, where the subject lacks the quantity. */
function quantityOf(subject: RuleSubject, name: RuleCondition['applies_to']): number {
  if (name === 'time') return subject.timestamp / 1000;
  const actual = subject.actual?.[0] ?? NaN;
  const typical = subject.typical?.[0] ?? NaN;
  if (name === 'diff_from_typical') return Math.abs(actual - typical);
  return name === 'actual' ? actual : typical;
}

const COMPARISONS: Record<RuleCondition['operator'], (a: number, b: number) => boolean> = {
  gt: (a, b) => a > b,
  gte: (a, b) => a >= b,
  lt: (a, b) => a < b,
  lte: (a, b) => a <= b,
};

/** True of a subject that is in every scope and meets every condition. An unknown filter is empty. */
export function compileRule(rule: DetectionRule, filters: readonly RuleFilter[]): RuleMatcher {
  const scopes = Object.entries(rule.scope ?? {}).map(([field, reference]): RuleMatcher => {
    const items = filters.find(({ filter_id }) => filter_id === reference.filter_id)?.items;
    const listed = compileFilter(items ?? []);
    const wanted = reference.filter_type !== 'exclude';
    return (subject) => {
      const value = splitValue(subject, field);
      return value !== undefined && listed(value) === wanted;
    };
  });
  const conditions = (rule.conditions ?? []).map(
    ({ applies_to, operator, value }): RuleMatcher =>
      (subject) =>
        COMPARISONS[operator](quantityOf(subject, applies_to), value),
  );
  const tests = [...conditions, ...scopes];
  return (subject) => tests.every((test) => test(subject));
}

/** True of a subject for which any of the rules takes the action. */
export function compileRules(
  rules: readonly DetectionRule[],
  filters: readonly RuleFilter[],
  action: RuleAction,
): RuleMatcher {
  const matchers = rules
    .filter(({ actions }) => actions.includes(action))
    .map((rule) => compileRule(rule, filters));
  return (subject) => matchers.some((matches) => matches(subject));
}

/** Whether a stored record would have been skipped. A population record goes with its last cause. */
export function hidesRecord(
  matches: RuleMatcher,
  record: RuleSubject & { causes?: ReadonlyArray<Omit<RuleSubject, 'timestamp'>> },
): boolean {
  if (!record.causes?.length) return matches(record);
  return record.causes.every((cause) => matches({ ...cause, timestamp: record.timestamp }));
}

export function referencedFilterIds(
  detectors: ReadonlyArray<{ custom_rules?: readonly DetectionRule[] }>,
): string[] {
  const scopes = detectors
    .flatMap(({ custom_rules = [] }) => custom_rules)
    .flatMap(({ scope = {} }) => Object.values(scope));
  return [...new Set(scopes.map(({ filter_id }) => filter_id))];
}
