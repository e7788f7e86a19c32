import { DAY, MINUTE } from '../../common/duration';
import { advance } from './rule_alerts';

const T = 100 * DAY;
const incident = (incident_id: string, minute: number, more = {}): any => ({
  incident_id,
  job_id: 'web',
  bucket_span: 60,
  start: T,
  end: T + minute * MINUTE,
  state: 'open',
  score: 80,
  ...more,
});
const over = (id: string, minute: number) => incident(id, minute, { state: 'recovered' });

/** Each call is a run, and gives the incidents of each active alert. */
function rule(maxAlerts = 1000) {
  let memory: any = { since: T, alerts: [], told: {} };
  return (incidents: any[], count = incidents.length) => {
    const run = advance(memory, { count, incidents }, T + 30 * MINUTE, maxAlerts);
    memory = JSON.parse(JSON.stringify(run.memory));
    return run.active.map(({ alert }) => alert.incident_ids.join(''));
  };
}

test("a job's incidents that come together are one alert, which lasts until all are over", () => {
  const run = rule();
  const other = incident('x', 1, { job_id: 'db' });
  expect(run([incident('a', 1), incident('b', 1), other])).toEqual(['ab', 'x']);
  expect(run([over('a', 1), incident('b', 2), incident('c', 2)])).toEqual(['ab', 'c']);
  expect(run([over('b', 3), incident('c', 3)])).toEqual(['c']);
  expect(run([over('b', 3), over('c', 3)])).toEqual([]);
});

test('an incident between two runs is reported once, and not again by a re-analysis', () => {
  const run = rule();
  expect(run([over('a', 5)])).toEqual(['a']);
  for (const again of [over('a', 5), incident('a', 2), over('a', 5)]) {
    expect(run([again])).toEqual([]);
  }
  expect(run([incident('a', 9)])).toEqual(['a']);
});

test('history is no news, but what is open when the rule is made is', () => {
  const lookedBackAt = incident('old', -3 * 24 * 60);
  expect(rule()([over('a', -5), lookedBackAt, incident('b', -5)])).toEqual(['b']);
});

test('a silence or an acknowledgement prevents an alert, and recovers none', () => {
  const run = rule();
  const quiet = [incident('a', 1, { silenced: {} }), incident('b', 1, { acknowledged: {} })];
  expect(run(quiet)).toEqual([]);
  expect(run([incident('a', 1), incident('b', 1)])).toEqual(['ab']);
  expect(run(quiet)).toEqual(['ab']);
});

test("nothing recovers for being past the page's end, and what is past the limit waits", () => {
  const run = rule(1);
  const other = incident('x', 1, { job_id: 'db' });
  expect(run([incident('a', 1), other])).toEqual(['a']);
  expect(run([other], 2)).toEqual(['a']);
  expect(run([other])).toEqual(['x']);
});
