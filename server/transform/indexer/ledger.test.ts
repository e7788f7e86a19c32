import { MINUTE } from '../../../common/duration';
import { audit, compact, divideHistory } from './ledger';
import type { Span, Window } from './ledger';

const NOW = Date.UTC(2025, 0, 1);
const hasNoGap = (windows: Window[]) =>
  windows.slice(1).every(({ from }, i) => from === windows[i]!.to);

describe('the ledger', () => {
  it.each([undefined, NOW - 5500, NOW])(
    'divides the time from %s without gap or overlap',
    (from) => {
      const windows = divideHistory({ from, to: NOW });
      expect([windows[0]!.from, windows.at(-1)!.to, hasNoGap(windows)]).toEqual([from, NOW, true]);
    },
  );

  it('stays short, and loses no count, over a month of checkpoints', () => {
    let spans: Span[] = divideHistory({ to: NOW }).map((window) => ({ ...window, count: 0 }));
    const checkpoints = 30 * 24 * 60;
    for (let i = 0; i < checkpoints; i++) {
      spans = compact([...spans, { from: NOW + i * MINUTE, to: NOW + (i + 1) * MINUTE, count: 1 }]);
    }
    expect(spans.length).toBeLessThan(64);
    expect(hasNoGap(spans)).toBe(true);
    expect(spans.reduce((sum, { count }) => sum + count, 0)).toBe(checkpoints);
    expect(spans.at(-1)).toMatchObject({ count: 1 });
  });

  it('does not let a deletion hide a late document of another time', () => {
    const spans = [
      { to: 10, count: 5 },
      { from: 10, to: 20, count: 5 },
    ];
    expect(audit(spans, [4, 6])).toMatchObject({ late: 1, gone: 1, grown: [{ from: 10, to: 20 }] });
  });
});
