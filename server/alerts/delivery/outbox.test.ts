import range from 'lodash/range';
import { DAY, HOUR } from '../../../common/duration';
import { afterAttempt } from './attempt';
import { countsOf, MAX_FINISHED, MAX_PENDING, standingLetters, withLetters } from './outbox';

const EMPTY = { alert_id: 'a', uid: 'u', posted: 0, letters: [], counts: [] };
const WAITING = { channel: 'ops', state: 'pending', attempts: 0 } as const;

const letter = (number: number, event = 'resolved', thread_id = `t${number}`): any => ({
  number,
  event: { event_id: `e${number}`, event, thread_id, incidents: [{}] },
  deliveries: [WAITING],
});

it('takes a letter once, however often it is posted', () => {
  const once = withLetters(EMPTY, [letter(1)]);
  expect(withLetters(once, [letter(1), letter(2)]).letters).toEqual([letter(1), letter(2)]);
});

it('gives up the oldest letters for a channel that stays down, and keeps what is open', () => {
  const letters = [letter(1, 'opened'), ...range(2, 501).map((number) => letter(number))];
  const mail = withLetters(EMPTY, letters);
  expect(countsOf(mail)).toMatchObject([{ pending: MAX_PENDING, failed: 500 - MAX_PENDING }]);
  expect(mail.letters).toHaveLength(1 + MAX_FINISHED + MAX_PENDING);
  expect(standingLetters(mail)).toMatchObject([{ number: 1, event: { incidents: [{}] } }]);
  expect(mail.letters[1]).toMatchObject({
    event: { incidents: [] },
    deliveries: [{ state: 'failed', reason: expect.stringContaining('Given up') }],
  });
});

it('backs off up to a limit, waits as long as it is asked to, and gives up after a day', () => {
  const fail = (attempts: number, now = 0, retryAfterMs = undefined) =>
    afterAttempt(
      { ...WAITING, attempts },
      { status: 'passing', reason: 'down', retryAfterMs },
      { raisedAt: 0, now, retryDelayMs: 1000 },
    );
  expect([0, 1, 2, 6, 50].map((n) => fail(n).next_attempt_at / 1000)).toEqual([1, 2, 4, 64, 64]);
  expect(fail(0, 0, 30_000).next_attempt_at).toBe(30_000);
  expect(fail(0, 0, 1e15).next_attempt_at).toBe(HOUR);
  expect(fail(9, DAY)).toMatchObject({ state: 'failed', reason: 'Given up after a day: down' });
});
