import { findCronProblem, nextRuns } from './cron';

const SUNDAY = Date.parse('2024-01-07T01:00:00Z');
const runs = (expression: string) =>
  nextRuns(expression, SUNDAY, 2).map((run) => new Date(run).toISOString().slice(0, 19));

it.each([
  ['*/30 * * * * ?', '2024-01-07T01:00:30', '2024-01-07T01:01:00'],
  ['0 5/20 * * * ?', '2024-01-07T01:05:00', '2024-01-07T01:25:00'],
  ['0 0 12 ? * 1', '2024-01-07T12:00:00', '2024-01-14T12:00:00'],
  ['0 0 12 ? * mon-fri', '2024-01-08T12:00:00', '2024-01-09T12:00:00'],
  ['0 0 12 ? * L', '2024-01-13T12:00:00', '2024-01-20T12:00:00'],
  ['0 0 12 ? * 6#3', '2024-01-19T12:00:00', '2024-02-16T12:00:00'],
  ['0 0 12 L * ?', '2024-01-31T12:00:00', '2024-02-29T12:00:00'],
  ['0 0 12 L-2 * ?', '2024-01-29T12:00:00', '2024-02-27T12:00:00'],
  ['0 0 23-2 * * ?', '2024-01-07T02:00:00', '2024-01-07T23:00:00'],
  ['0 0 0 1 1,2 ? 2030', '2030-01-01T00:00:00', '2030-02-01T00:00:00'],
])('fires %s as Quartz does', (expression, ...expected) => {
  expect(runs(expression)).toEqual(expected);
});

it.each([
  ['* * * * *', 'has 5 fields'],
  ['@daily', 'has 1 fields'],
  ['0 61 * * * ?', 'not a valid cron expression'],
  ['0 0 0 1 * MON', 'both a day of the month and a day of the week'],
  ['0 0 0 30 2 ?', 'never fires'],
  ['0 0 0 * * ? 2001', 'never fires'],
])('refuses %s', (expression, reason) => {
  expect(findCronProblem(expression)).toContain(reason);
});
