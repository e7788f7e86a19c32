import clamp from 'lodash/clamp';
import { GRID_COLUMNS, MAX_PANEL_HEIGHT } from '../../../common/dashboard/saved_items';
import type { Panel, PanelContent } from '../../../common/dashboard/saved_items';

const MIN_WIDTH = 2;

export function addPanel(panels: Panel[], content: PanelContent): Panel[] {
  const id = String(Math.max(0, ...panels.map((panel) => Number(panel.id) || 0)) + 1);
  const isLane = content.kind === 'swim_lane';
  const laneHeight = isLane && content.view_by ? 3 : 1;
  return [
    ...panels,
    {
      id,
      content,
      width: isLane ? GRID_COLUMNS : GRID_COLUMNS / 2,
      height: isLane ? laneHeight : 3,
    },
  ];
}

export function movePanel(panels: Panel[], id: string, position: number): Panel[] {
  const moved = panels.filter((panel) => panel.id === id);
  const others = panels.filter((panel) => panel.id !== id);
  const at = clamp(position, 0, others.length);
  return [...others.slice(0, at), ...moved, ...others.slice(at)];
}

export const resizePanel = (panels: Panel[], id: string, wider: number, taller: number): Panel[] =>
  panels.map((panel) =>
    panel.id === id
      ? {
          ...panel,
          width: clamp(panel.width + wider, MIN_WIDTH, GRID_COLUMNS),
          height: clamp(panel.height + taller, 1, MAX_PANEL_HEIGHT),
        }
      : panel,
  );
