import {
  describeAnomaly,
  formatEntityValue,
  formatImpact,
  formatScore,
  formatValues,
} from './explorer_wording';

const record = (actual: number, typical: number, rest: object = {}): any => ({
  function: 'mean',
  function_description: 'mean',
  timestamp: Date.UTC(2024, 2, 4, 3),
  bucket_span: 600,
  actual: [actual],
  typical: [typical],
  ...rest,
});

it.each([
  [record(30, 10, { multi_bucket_impact: 2 }), '3× higher than usual, building over 2 hours'],
  [record(30, 10, { multi_bucket_impact: 1.99 }), '3× higher than usual'],
  [
    record(9, 10, { multi_bucket_impact: 5, anomaly_score_explanation: { anomaly_length: 9 } }),
    '10% lower than usual, building over 90 minutes',
  ],
  [record(4, 10), '2.5× lower than usual'],
  [record(4, 10, { fleet: ['north'] }), '2.5× lower than usual'],
  [record(0, 10), 'Zero instead of about 10'],
  [record(50, 0), '50 higher than usual'],
  [record(-30, -10), '20 lower than usual'],
  [record(1, 1, { function: 'rare' }), 'A rarely seen value'],
  [
    record(0, 0, {
      actual: undefined,
      causes: [record(40, 2, { over_field_name: 'user' }), record(3, 1)],
    }),
    '20× higher than its peers, with 1 more cause',
  ],
])('describes anomaly %#', (anomaly, sentence) => {
  expect(describeAnomaly(anomaly)).toBe(sentence);
});

it('never rounds a score or an impact up across a threshold', () => {
  expect([0, 0.4, 2.99, 74.9].map(formatScore)).toEqual(['0', '<1', '2', '74']);
  expect([-5, -0.04, 1.99, 2].map(formatImpact)).toEqual(['−5', '0', '+1.9', '+2']);
});

it("shows times of the day and week on the reader's clock", () => {
  const daily = record(3 * 3600, 0, { function: 'time_of_day' });
  expect(formatValues([14 * 3600], daily, 'Asia/Kolkata')).toBe('19:30');
  expect(formatValues([14 * 3600], { ...daily, time_zone: 'Europe/Berlin' }, 'UTC')).toBe('13:00');
  for (const time_zone of ['+05:30', '+0530', 'GMT+5:30']) {
    expect(formatValues([14 * 3600], { ...daily, time_zone }, 'UTC')).toBe('08:30');
  }
  // Monday at 03:00, in weeks that start on a Sunday and on a Thursday.
  for (const days of [1, 4]) {
    const weekly = record(days * 86_400 + 3 * 3600, 0, { function: 'time_of_week' });
    expect(formatValues(weekly.actual, weekly, 'America/New_York')).toBe('Sun 22:00');
  }
});

it('tells apart values that would look like nothing', () => {
  expect(['', ' ', '(empty)', '0', 'a\\b'].map(formatEntityValue)).toEqual([
    '(empty)',
    '" "',
    '"(empty)"',
    '0',
    'a\\b',
  ]);
});
