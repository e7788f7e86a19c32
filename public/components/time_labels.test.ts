import { HOUR } from '../../common/duration';
import { formatMoment, formatSpan } from './time_labels';

it('gives the offset only of times that occur twice on the clock', () => {
  const from = Date.UTC(2025, 9, 26, 0);
  expect(formatSpan({ from, to: from + HOUR }, 'Europe/Berlin')).toBe(
    '2025-10-26 02:00 (+02:00) – 02:00 (+01:00)',
  );
  expect(formatMoment(from + 2 * HOUR, 'Europe/Berlin')).toBe('2025-10-26 03:00');
  expect(formatMoment(from, 'UTC')).toBe('2025-10-26 00:00');
});
