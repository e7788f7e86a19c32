import { EuiButtonIcon, EuiPanel, EuiTitle, useEuiTheme, useResizeObserver } from '@elastic/eui';
import { css } from '@emotion/css';
import isEqual from 'lodash/isEqual';
import React, { useMemo, useState } from 'react';
import { GridLayout } from 'react-grid-layout';
import { absoluteStrategy, cloneLayout, verticalCompactor } from 'react-grid-layout/core';
import type { Compactor, Layout } from 'react-grid-layout/core';
import { GRID_COLUMNS } from '../../../common/dashboard/saved_items';
import type { Panel } from '../../../common/dashboard/saved_items';
import { ICON } from '../../components/icons';
import { useHost } from '../../host';
import { PanelBody } from '../panels/panel_body';
import type { PanelScope } from '../panels/panel_props';
import { findChart, titleOf } from '../panels/panel_sources';
import { ArrangeMenu } from './arrange_menu';
import type { ArrangeProps } from './arrange_menu';
import { arranged, layoutOf } from './layout';

const GRID = {
  cols: GRID_COLUMNS,
  rowHeight: 116,
  margin: [12, 12],
  containerPadding: [0, 0],
} as const;

const HANDLE = 'panel-handle';

interface GridProps extends ArrangeProps {
  scope: PanelScope;
}

function GridPanel(props: GridProps & { panel: Panel }) {
  const { panel, scope } = props;
  const { content } = panel;
  const { canWrite } = useHost();
  const [asTable, setAsTable] = useState(false);
  const title = titleOf(scope.catalog, content, scope.filters);
  return (
    <EuiPanel
      hasBorder
      paddingSize="s"
      role="region"
      aria-label={title}
      style={{ height: '100%', display: 'flex', flexDirection: 'column' }}
    >
      <div style={{ display: 'flex', alignItems: 'center', marginBottom: 4 }}>
        <EuiTitle size="xxs">
          <h2
            className={`eui-textTruncate ${HANDLE}`}
            title={title}
            style={{ flex: 1, cursor: canWrite ? 'grab' : undefined }}
          >
            {title}
          </h2>
        </EuiTitle>
        {findChart(scope.catalog, content) && (
          <EuiButtonIcon
            iconType={ICON.table}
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
        <PanelBody {...scope} {...{ title, asTable, content }} />
      </div>
    </EuiPanel>
  );
}

function useGridStyles() {
  const { colors, border } = useEuiTheme().euiTheme;
  return css`
    position: relative;
    .react-draggable-dragging,
    .resizing {
      z-index: 3;
    }
    .react-grid-placeholder {
      background: ${colors.primary};
      border-radius: ${border.radius.medium};
      opacity: 0.15;
    }
    .react-resizable-handle {
      position: absolute;
      right: 0;
      bottom: 0;
      width: 20px;
      height: 20px;
      cursor: se-resize;
      /* Kibana's styles put a picture here, and blank out ::after. */
      background: none;
    }
    .react-resizable-handle::before {
      content: '';
      position: absolute;
      inset: 9px 4px 4px 9px;
      border: solid ${colors.mediumShade};
      border-width: 0 2px 2px 0;
    }
    .react-resizable-hide > .react-resizable-handle {
      display: none;
    }
  `;
}

const placesOf = (layout: Layout) =>
  Object.fromEntries(layout.map(({ i, x, y, w, h }) => [i, [x, y, w, h]]));

export function PanelGrid(props: GridProps) {
  const { panels, onChange } = props;
  const { canWrite } = useHost();
  const [element, setElement] = useState<HTMLElement | null>(null);
  const { width } = useResizeObserver(element, 'width');
  const styles = useGridStyles();
  const grid = useMemo(() => {
    const layout = layoutOf(panels);
    const isUntouched = (other: Layout) => isEqual(placesOf(other), placesOf(layout));
    // A dashboard opens as it was saved, gaps and all. Panels rise only once one is moved.
    const compactor: Compactor = {
      ...verticalCompactor,
      compact: (next, columns) =>
        isUntouched(next) ? cloneLayout(next) : verticalCompactor.compact(next, columns),
    };
    return { layout, compactor, isUntouched };
  }, [panels]);
  // Were the page to get shorter during a drag, it would scroll, and so drag further.
  const [minHeight, setMinHeight] = useState<number>();
  const hold = () => setMinHeight(element?.offsetHeight);
  function keep(next: Layout) {
    setMinHeight(undefined);
    if (!grid.isUntouched(next)) onChange(arranged(panels, next));
  }
  return (
    <div ref={setElement} style={{ minHeight }}>
      {width > 0 && (
        <GridLayout
          className={styles}
          width={width}
          layout={grid.layout}
          compactor={grid.compactor}
          gridConfig={GRID}
          positionStrategy={absoluteStrategy}
          dragConfig={{ enabled: canWrite, handle: `.${HANDLE}` }}
          resizeConfig={{ enabled: canWrite }}
          onDragStart={hold}
          onResizeStart={hold}
          onDragStop={keep}
          onResizeStop={keep}
        >
          {panels.map((panel) => (
            <div key={panel.id}>
              <GridPanel {...props} panel={panel} />
            </div>
          ))}
        </GridLayout>
      )}
    </div>
  );
}
