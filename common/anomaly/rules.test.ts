import { detectionRuleSchema } from './job_config';
import { compileRule, hidesRecord } from './rules';

const filters = [{ filter_id: 'safe', items: ['a.com', '*.org', 'cdn*', '*test*', ''] }];
const matcherOf = (rule: object) => compileRule(detectionRuleSchema.parse(rule), filters);
const domain = (value: string) => ({
  timestamp: 0,
  over_field_name: 'domain',
  over_field_value: value,
});
const condition = (applies_to: string, operator: string, value: number) => ({
  applies_to,
  operator,
  value,
});

describe('rules', () => {
  it.each([
    ['a.com', true],
    ['aXcom', false],
    ['x.org', true],
    ['x.org.uk', false],
    ['cdn7', true],
    ['my-test-1', true],
    ['', true],
    ['constructor', false],
  ])('scope %j by a filter with wildcards: %s', (value, listed) => {
    expect(matcherOf({ scope: { domain: { filter_id: 'safe' } } })(domain(value))).toBe(listed);
    expect(
      matcherOf({ scope: { domain: { filter_id: 'safe', filter_type: 'exclude' } } })(
        domain(value),
      ),
    ).toBe(!listed);
  });

  it('need every condition', () => {
    const inRange = matcherOf({
      conditions: [condition('actual', 'gt', 30), condition('actual', 'lte', 50)],
    });
    expect([30, 31, 50, 51].map((value) => inRange({ timestamp: 0, actual: [value] }))).toEqual([
      false,
      true,
      true,
      false,
    ]);
  });

  it('take the size of a difference, and times in seconds', () => {
    const subject = { timestamp: 5000, actual: [2], typical: [10] };
    expect(matcherOf({ conditions: [condition('diff_from_typical', 'gte', 8)] })(subject)).toBe(
      true,
    );
    expect(matcherOf({ conditions: [condition('typical', 'lt', 10)] })(subject)).toBe(false);
    expect(matcherOf({ conditions: [condition('time', 'lt', 6)] })(subject)).toBe(true);
  });

  it('hide a population record only with all its causes', () => {
    const small = matcherOf({ conditions: [condition('actual', 'lt', 10)] });
    expect(hidesRecord(small, { timestamp: 0, causes: [{ actual: [1] }, { actual: [2] }] })).toBe(
      true,
    );
    expect(hidesRecord(small, { timestamp: 0, causes: [{ actual: [1] }, { actual: [20] }] })).toBe(
      false,
    );
  });
});
