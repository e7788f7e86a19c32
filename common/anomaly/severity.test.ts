import { severityOf } from './severity';

it('starts each band at its threshold', () => {
  expect([0, 2.9, 3, 24.9, 25, 50, 74.9, 75, 100].map(severityOf).join(' ')).toBe(
    'low low warning warning minor major major critical critical',
  );
});
