import {
  EuiButtonIcon,
  EuiContextMenuItem,
  EuiContextMenuPanel,
  EuiPanel,
  EuiPopover,
  EuiTitle,
} from '@elastic/eui';
import React, { useState } from 'react';
import type { DragEvent } from 'react';
import { GRID_COLUMNS } from '../../../common/dashboard/saved_items';
import type { Panel } from '../../../common/dashboard/saved_items';
import { useHost } from '../../host';
import { movePanel, resizePanel } from './layout';
import { PanelBody } from './panel_body';
import type { PanelScope } from './panel_body';
import { titleOf } from './panel_sources';

const ROW_HEIGHT = 116;
const DRAGGED_PANEL = 'application/x-tidemark-panel';

interface GridProps {
  panels: Panel[];
  scope: PanelScope;
  onChange(panels: Panel[]): void;
}

type PanelProps = GridProps & { panel: Panel };

/** Everything that dragging does can also be done here, by keyboard. */
function ArrangeMenu({ panel, panels, onChange, title }: PanelProps & { title: string }) {
  const [isOpen, setOpen] = useState(false);
  const { id } = panel;
  const position = panels.indexOf(panel);
  const changes: Array<[label: string, icon: string, Panel[]]> = [
    ['Move earlier', 'sortLeft', movePanel(panels, id, position - 1)],
    ['Move later', 'sortRight', movePanel(panels, id, position + 1)],
    ['Wider', 'arrowEnd', resizePanel(panels, id, 2, 0)],
    ['Narrower', 'arrowStart', resizePanel(panels, id, -2, 0)],
    ['Taller', 'unfold', resizePanel(panels, id, 0, 1)],
    ['Shorter', 'fold', resizePanel(panels, id, 0, -1)],
    ['Remove', 'trash', panels.filter((other) => other !== panel)],
  ];
  const items = changes.map(([label, icon, changed]) => (
    <EuiContextMenuItem
      key={label}
      icon={icon}
      onClick={() => {
        setOpen(false);
        onChange(changed);
      }}
    >
      {label}
    </EuiContextMenuItem>
  ));
  const label = `Arrange ${title}`;
  return (
    <EuiPopover
      isOpen={isOpen}
      closePopover={() => setOpen(false)}
      panelPaddingSize="none"
      anchorPosition="downRight"
      aria-label={label}
      button={
        <EuiButtonIcon
          iconType="boxesHorizontal"
          color="text"
          aria-label={label}
          onClick={() => setOpen(!isOpen)}
        />
      }
    >
      <EuiContextMenuPanel items={items} />
    </EuiPopover>
  );
}

function GridPanel(props: PanelProps) {
  const { panel, panels, scope, onChange } = props;
  const { canWrite } = useHost();
  const [asTable, setAsTable] = useState(false);
  const title = titleOf(scope.catalog, panel.content, scope.filters);
  const dropTarget = {
    onDragOver: (event: DragEvent) =>
      event.dataTransfer.types.includes(DRAGGED_PANEL) && event.preventDefault(),
    onDrop: ({ dataTransfer }: DragEvent) =>
      onChange(movePanel(panels, dataTransfer.getData(DRAGGED_PANEL), panels.indexOf(panel))),
  };
  return (
    <EuiPanel
      hasBorder
      paddingSize="s"
      role="region"
      aria-label={title}
      {...dropTarget}
      style={{
        gridArea: `span ${panel.height} / span ${panel.width}`,
        display: 'flex',
        flexDirection: 'column',
        minWidth: 0,
      }}
    >
      <div style={{ display: 'flex', alignItems: 'center', marginBottom: 4 }}>
        <EuiTitle size="xxs">
          <h2
            className="eui-textTruncate"
            title={title}
            draggable={canWrite}
            onDragStart={({ dataTransfer }) => dataTransfer.setData(DRAGGED_PANEL, panel.id)}
            style={{ flex: 1, cursor: canWrite ? 'grab' : undefined }}
          >
            {title}
          </h2>
        </EuiTitle>
        {panel.content.kind === 'visualization' && (
          <EuiButtonIcon
            iconType="visTable"
            color={asTable ? 'primary' : 'text'}
            title="Show the numbers"
            aria-label={`Show the numbers of ${title}`}
            aria-pressed={asTable}
            onClick={() => setAsTable(!asTable)}
          />
        )}
        {canWrite && <ArrangeMenu {...props} title={title} />}
      </div>
      <div style={{ flex: 1, minHeight: 0 }}>
        <PanelBody {...scope} {...{ title, asTable }} content={panel.content} width={panel.width} />
      </div>
    </EuiPanel>
  );
}

export function PanelGrid(props: GridProps) {
  const gridTemplateColumns = `repeat(${GRID_COLUMNS}, minmax(0, 1fr))`;
  return (
    <div style={{ display: 'grid', gridTemplateColumns, gridAutoRows: ROW_HEIGHT, gap: 12 }}>
      {props.panels.map((panel) => (
        <GridPanel key={panel.id} {...props} panel={panel} />
      ))}
    </div>
  );
}
