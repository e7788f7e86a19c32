import { byKey, eachSliced, sortSliced } from '../sliced';
import type { Sliced } from '../types';
import { CellTable, saveCell, type Cell, type SavedCell } from './cell_table';
import type { Layout } from './layout';

/**
 * The cells with category ids in place of the keys of message groups, merged where several groups
 * have one category. `position` is that of the category in a row.
 */
export function* relabelCells(
  cells: ReadonlyMap<string, Cell>,
  layout: Layout,
  position: number,
  ids: ReadonlyMap<string, string>,
): Sliced<ReadonlyMap<string, Cell>> {
  const depth = layout.splits.indexOf(position);
  const influencer = layout.influencers.indexOf(position);
  const isMeasured = layout.value === position;
  if (depth < 0 && influencer < 0 && !isMeasured) return cells;

  const relabel = ({ path, tally, parts }: SavedCell): SavedCell | undefined => {
    // The empty value stands for no message at all, under use_null.
    const id = depth < 0 || path[depth] === '' ? '' : ids.get(path[depth]!);
    if (id === undefined) return undefined;
    const relabelTexts = (one: SavedCell['tally']) =>
      isMeasured ? { ...one, texts: one.texts?.flatMap((key) => ids.get(key) ?? []) } : one;
    return {
      path: path.map((value, index) => (index === depth ? id : value)),
      tally: relabelTexts(tally),
      parts: parts.map((part, index) =>
        part.flatMap(([key, one]) => {
          const value = index === influencer ? ids.get(key) : key;
          return value === undefined ? [] : [[value, relabelTexts(one)] as (typeof part)[number]];
        }),
      ),
    };
  };
  const merged = new CellTable(layout);
  yield* eachSliced(yield* sortSliced([...cells.values()], byKey), (cell) => {
    const relabelled = relabel(saveCell(cell));
    if (relabelled) merged.merge(relabelled);
  });
  return merged.cells;
}
