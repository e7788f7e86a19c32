import { keyOf, type Cell } from '../gather/cell_table';
import { byKey, eachLightly, sortSliced } from '../sliced';
import type { Sliced } from '../types';

export interface Group {
  key: string;
  path: string[];
  cells: Cell[];
}

/** The cells in the order of their keys, so that nothing depends on the order of rows. */
export const sortedCells = (cells: ReadonlyMap<string, Cell>) =>
  sortSliced([...cells.values()], byKey);

/** Groups cells by a part of their path, keeping their order. */
export function* groupCells(
  cells: readonly Cell[],
  partOf: (path: string[]) => string[],
): Sliced<Map<string, Group>> {
  const groups = new Map<string, Group>();
  yield* eachLightly(cells, (cell) => {
    const path = partOf(cell.path);
    const key = keyOf(path);
    const group = groups.get(key);
    if (group) group.cells.push(cell);
    else groups.set(key, { key, path, cells: [cell] });
  });
  return groups;
}
