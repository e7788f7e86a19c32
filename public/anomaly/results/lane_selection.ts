import clamp from 'lodash/clamp';
import { useEffect, useRef, useState } from 'react';
import type { KeyboardEvent, MouseEvent } from 'react';
import type { Lane, TimeSpan } from '../../../common/anomaly/explorer';

/** A stretch of time in some lanes, named by their values. */
export interface LaneSelection extends TimeSpan {
  values: string[];
}

/** Column -1 is the lane's name, which stands for the whole lane. */
export interface Position {
  row: number;
  column: number;
}

function selectionBetween(a: Position, b: Position, lanes: Lane[], edges: number[]): LaneSelection {
  const first = Math.min(a.column, b.column);
  const last = first < 0 ? edges.length - 2 : Math.max(a.column, b.column);
  return {
    from: edges[Math.max(first, 0)] ?? 0,
    to: edges[last + 1] ?? 0,
    values: lanes
      .slice(Math.min(a.row, b.row), Math.max(a.row, b.row) + 1)
      .map(({ value }) => value),
  };
}

/** The corner that Shift extends a selection from: where it began if that is known, else its first. */
function anchorOf(
  selection: LaneSelection,
  began: Position | undefined,
  lanes: Lane[],
  edges: number[],
): Position | undefined {
  const isSelected = ({ row, column }: Position) => {
    const { from, to, values } = selectionBetween({ row, column }, { row, column }, lanes, edges);
    return (
      from >= selection.from && to <= selection.to && selection.values.includes(values[0] ?? '')
    );
  };
  if (began && began.row < lanes.length && isSelected(began)) return began;
  const row = lanes.findIndex(({ value }) => selection.values.includes(value));
  const column = edges.slice(1).findIndex((end) => end > selection.from);
  return row < 0 || column < 0 ? undefined : { row, column };
}

const MOVES = new Map<string, [rows: number, columns: number]>([
  ['ArrowUp', [-1, 0]],
  ['ArrowDown', [1, 0]],
  ['ArrowLeft', [0, -1]],
  ['ArrowRight', [0, 1]],
  ['Home', [0, -Infinity]],
  ['End', [0, Infinity]],
]);

function positionOf({ target }: { target: EventTarget }): Position | undefined {
  const { row, column } = (target as HTMLElement).closest<HTMLElement>('[data-row]')?.dataset ?? {};
  return row === undefined ? undefined : { row: Number(row), column: Number(column) };
}

/** Selecting by click, drag and keyboard, as handlers for a grid whose cells carry their position. */
export function useLaneSelection(
  lanes: Lane[],
  edges: number[],
  selection: LaneSelection | undefined,
  onSelect: ((selection: LaneSelection | undefined) => void) | undefined,
) {
  const grid = useRef<HTMLDivElement>(null);
  const anchor = useRef<Position>();
  const [cursor, setCursor] = useState<Position>({ row: 0, column: -1 });
  const [pointed, setPointed] = useState<Position>();
  const [dragged, setDragged] = useState<LaneSelection>();

  const upTo = (end: Position) => selectionBetween(anchor.current ?? end, end, lanes, edges);
  const anchorOr = (here: Position) =>
    (selection && anchorOf(selection, anchor.current, lanes, edges)) ?? here;
  const inGrid = ({ row, column }: Position) => ({
    row: clamp(row, 0, lanes.length - 1),
    column: clamp(column, -1, edges.length - 2),
  });
  const toggle = (next: LaneSelection) => {
    const isSame = (['from', 'to', 'values'] as const).every(
      (part) => JSON.stringify(next[part]) === JSON.stringify(selection?.[part]),
    );
    onSelect?.(isSame ? undefined : next);
  };

  // A drag may end anywhere on the page.
  useEffect(() => {
    if (!dragged) return undefined;
    const finish = () => {
      toggle(dragged);
      setDragged(undefined);
    };
    window.addEventListener('mouseup', finish);
    return () => window.removeEventListener('mouseup', finish);
  });

  function onKeyDown(event: KeyboardEvent) {
    const here = positionOf(event);
    const move = MOVES.get(event.key);
    if (!here || event.altKey || event.metaKey) return;
    if (move) {
      const next = inGrid({ row: here.row + move[0], column: here.column + move[1] });
      anchor.current = event.shiftKey ? anchorOr(here) : next;
      const cell = `[data-row="${next.row}"][data-column="${next.column}"]`;
      grid.current?.querySelector<HTMLElement>(cell)?.focus();
      if (event.shiftKey) onSelect?.(upTo(next));
    } else if (event.key === 'Enter' || event.key === ' ') {
      anchor.current = here;
      toggle(upTo(here));
    } else if (event.key === 'Escape') {
      setPointed(undefined);
      if (selection) onSelect?.(undefined);
    } else return;
    event.preventDefault();
  }

  const handlers = {
    ref: grid,
    onKeyDown,
    onMouseDown(event: MouseEvent) {
      const here = positionOf(event);
      if (!here || !onSelect || event.button !== 0) return;
      anchor.current = event.shiftKey ? anchorOr(here) : here;
      setDragged(upTo(here));
    },
    onMouseOver(event: MouseEvent) {
      const here = positionOf(event);
      if (here) setPointed(here);
      if (here && dragged) setDragged(upTo(here));
    },
    onFocus(event: { target: EventTarget }) {
      const here = positionOf(event);
      if (here) setCursor(here);
      setPointed(here);
    },
    onMouseLeave: () => setPointed(undefined),
    onBlur: () => setPointed(undefined),
  };
  return { handlers, cursor: inGrid(cursor), pointed, shown: dragged ?? selection };
}
