import fc from 'fast-check';
import { detectionRuleSchema } from '../../../../common/anomaly/job_config';
import { compileRule, hidesRecord } from '../../../../common/anomaly/rules';
import { firstDraft, planLists, problemOf, toRule } from './rule_draft';

const anomaly = (rest: object): any => ({
  job_id: 'job',
  detector_index: 0,
  timestamp: 5000,
  ...rest,
});

function hidesItself(record: any, detector: any) {
  const draft = firstDraft(record, detector);
  expect(problemOf(draft)).toBeUndefined();
  const rule = detectionRuleSchema.parse(toRule(draft));
  return hidesRecord(compileRule(rule, planLists(draft, [])), record);
}

it('starts with a rule that hides the anomaly it came from', () => {
  const value = fc
    .double({ min: -1e12, max: 1e12, noNaN: true })
    .filter((one) => one === 0 || Math.abs(one) > 1e-200);
  fc.assert(
    fc.property(value, value, (actual, typical) =>
      hidesItself(anomaly({ actual: [actual], typical: [typical] }), { function: 'mean' }),
    ),
  );
  const by = { by_field_name: 'Größe [x]' };
  expect(hidesItself(anomaly({ ...by, by_field_value: '' }), { function: 'rare', ...by })).toBe(
    true,
  );
  expect(hidesItself(anomaly({ actual: [1, 2] }), { function: 'lat_long' })).toBe(true);
});

it('adds to a list only what it lacks', () => {
  const scope = (value: string): any => ({ value, isOn: true, addsValue: true, filter_id: 'safe' });
  const draft = { actions: [], conditions: [], scopes: [scope('a'), scope('b')] };
  expect(planLists(draft, [{ filter_id: 'safe', items: ['a'] }])).toEqual([
    { filter_id: 'safe', isNew: false, added: ['b'], items: ['a', 'b'] },
  ]);
});
