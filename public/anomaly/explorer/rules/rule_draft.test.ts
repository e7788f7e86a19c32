import fc from 'fast-check';
import { detectionRuleSchema } from '../../../../common/anomaly/job_config';
import { compileRule, hidesRecord } from '../../../../common/anomaly/rules';
import { draftOf, firstDraft, planLists, problemOf, toRule, withRule } from './rule_draft';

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

it('opens a saved rule without changing it or its lists', () => {
  const detector: any = {
    function: 'mean',
    by_field_name: 'constructor',
    partition_field_name: 'host',
  };
  const rule: any = {
    actions: ['skip_model_update', 'skip_result'],
    scope: { host: { filter_id: 'safe', filter_type: 'exclude' } },
    conditions: [{ applies_to: 'actual', operator: 'gt', value: 1.2345678e-9 }],
  };
  const draft = draftOf(
    rule,
    anomaly({ partition_field_name: 'host', partition_field_value: 'b' }),
    detector,
  );
  expect(toRule(draft)).toEqual(rule);
  expect(planLists(draft, [{ filter_id: 'safe', items: ['a'] }])).toMatchObject([{ added: [] }]);
});

it('puts an edited rule in its old place, unless someone else has changed it', () => {
  const [a, b, c]: any[] = [1, 2, 3].map((value) => ({ conditions: [{ value }] }));
  expect(withRule([a, b], c, { ...a })).toEqual([c, b]);
  expect(withRule([a, b], { ...b })).toEqual([a, b]);
  expect(() => withRule([b], c, a)).toThrow('changed or deleted');
});
