import { useEuiTheme } from '@elastic/eui';
import clamp from 'lodash/clamp';
import React, { useRef, useState } from 'react';
import type { KeyboardEvent, PointerEvent, ReactNode } from 'react';
import type { TimeSpan } from '../../../common/anomaly/explorer';
import { formatMoment, formatSpan } from '../../components/time_labels';
import { useHost } from '../../host';

/** What is being moved: an end of the window, or all of it. */
type Grip = 'from' | 'to' | 'both';

const KEY_STEPS = new Map([
  ['ArrowLeft', -0.1],
  ['ArrowDown', -0.1],
  ['ArrowRight', 0.1],
  ['ArrowUp', 0.1],
  ['PageDown', -1],
  ['PageUp', 1],
  ['Home', -Infinity],
  ['End', Infinity],
]);

/** The window after a move, still inside the range and at least `least` long. */
function moveWindow(window: TimeSpan, grip: Grip, by: number, range: TimeSpan, least: number) {
  const { from, to } = window;
  const shift = Math.round(clamp(by, range.from - from, range.to - to));
  if (grip === 'both') return { from: from + shift, to: to + shift };
  return grip === 'from'
    ? { from: Math.round(clamp(from + by, range.from, to - least)), to }
    : { from, to: Math.round(clamp(to + by, from + least, range.to)) };
}

interface ContextBrushProps {
  range: TimeSpan;
  window: TimeSpan;
  /** The shortest window. */
  least: number;
  onChange(window: TimeSpan, isStep: boolean): void;
  /** A chart of the whole range, edge to edge. */
  children: ReactNode;
}

/** A window on the whole range, to drag, stretch, draw anew or move by keyboard. */
export function ContextBrush({
  range,
  window: settled,
  least,
  onChange,
  children,
}: ContextBrushProps) {
  const { timeZone } = useHost();
  const { colors } = useEuiTheme().euiTheme;
  const frame = useRef<HTMLDivElement>(null);
  const drag = useRef<{ grip?: Grip; start: number }>();
  const [dragged, setDragged] = useState<TimeSpan>();
  const window = dragged ?? settled;
  const length = range.to - range.from;
  const isWhole = settled.from <= range.from && settled.to >= range.to;
  const percentAt = (time: number) => `${clamp((time - range.from) / length, 0, 1) * 100}%`;

  function timeAt({ clientX }: PointerEvent): number {
    const { left = 0, width = 1 } = frame.current?.getBoundingClientRect() ?? {};
    return Math.round(range.from + clamp((clientX - left) / width, 0, 1) * length);
  }
  const startDrag = (grip?: Grip) => (event: PointerEvent) => {
    if (event.button !== 0 || (grip === 'both' && isWhole)) return;
    event.stopPropagation();
    frame.current?.setPointerCapture(event.pointerId);
    drag.current = { grip, start: timeAt(event) };
  };
  function onPointerMove(event: PointerEvent) {
    if (!drag.current) return;
    const { grip, start } = drag.current;
    const time = timeAt(event);
    const drawn = { from: Math.min(start, time), to: Math.max(start, time) };
    setDragged(grip ? moveWindow(settled, grip, time - start, range, least) : drawn);
  }
  function finishDrag(event: PointerEvent) {
    if (!drag.current) return;
    const isClick = !drag.current.grip && (!dragged || dragged.to - dragged.from < least);
    const toCentre = timeAt(event) - (settled.from + settled.to) / 2;
    const next = isClick ? moveWindow(settled, 'both', toCentre, range, least) : dragged;
    if (next) onChange(next, false);
    drag.current = undefined;
    setDragged(undefined);
  }

  const slider = (grip: Grip, label: string) => ({
    role: 'slider',
    tabIndex: 0,
    'aria-label': label,
    'aria-valuemin': range.from,
    'aria-valuemax': range.to,
    'aria-valuenow': window[grip === 'to' ? 'to' : 'from'],
    'aria-valuetext':
      grip === 'both' ? formatSpan(window, timeZone) : formatMoment(window[grip], timeZone),
    onPointerDown: startDrag(grip),
    onKeyDown(event: KeyboardEvent) {
      const step = KEY_STEPS.get(event.key);
      if (step === undefined) return;
      event.preventDefault();
      onChange(moveWindow(settled, grip, step * (settled.to - settled.from), range, least), true);
    },
  });
  const layer = { position: 'absolute', top: 0, bottom: 0 } as const;
  const veil = { ...layer, background: colors.emptyShade, opacity: 0.35 };
  const handle = (grip: 'from' | 'to', label: string) => (
    <div
      {...slider(grip, label)}
      style={{
        position: 'absolute',
        top: 'calc(50% - 13px)',
        left: `calc(${percentAt(window[grip])} - 4px)`,
        width: 8,
        height: 26,
        borderRadius: 4,
        background: colors.emptyShade,
        border: `1.5px solid ${colors.primary}`,
        cursor: 'ew-resize',
      }}
    />
  );
  return (
    <div
      ref={frame}
      style={{
        position: 'relative',
        touchAction: 'none',
        userSelect: 'none',
        background: colors.lightestShade,
        borderRadius: 4,
      }}
      onPointerDown={startDrag()}
      onPointerMove={onPointerMove}
      onPointerUp={finishDrag}
      onPointerCancel={finishDrag}
    >
      <div aria-hidden style={{ pointerEvents: 'none', padding: '5px 0' }}>
        {children}
      </div>
      <div style={{ ...veil, left: 0, width: percentAt(window.from) }} />
      <div style={{ ...veil, left: percentAt(window.to), right: 0 }} />
      <div
        {...slider('both', 'Zoom window')}
        style={{
          ...layer,
          left: percentAt(window.from),
          right: `calc(100% - ${percentAt(window.to)})`,
          border: `1px solid ${colors.primary}`,
          borderRadius: 2,
          cursor: isWhole ? 'crosshair' : 'grab',
        }}
      />
      {handle('from', 'Start of the zoom window')}
      {handle('to', 'End of the zoom window')}
    </div>
  );
}
