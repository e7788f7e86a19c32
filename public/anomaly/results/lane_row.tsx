import { transparentize, useEuiTheme } from '@elastic/eui';
import { css } from '@emotion/css';
import React, { memo } from 'react';
import type { Lane, TimeSpan } from '../../../common/anomaly/explorer';
import { formatScore } from '../../../common/anomaly/explorer_wording';
import { SEVERITIES, SEVERITY_THRESHOLDS, severityOf } from '../../../common/anomaly/severity';
import { useSeverityColor } from './severity';

export const NAME_WIDTH = 150;

/** The styles of a grid of lanes. It has up to 20,000 cells, too many for a style of their own each. */
export function useLaneStyles(): string {
  const { colors } = useEuiTheme().euiTheme;
  const colorOf = useSeverityColor();
  const bands = SEVERITIES.map(
    (band) => `.cell.${band} { background: ${colorOf(SEVERITY_THRESHOLDS[band])}; }`,
  );
  return css`
    .lane {
      display: flex;
      height: 22px;
      margin-bottom: 2px;
    }
    .name {
      flex: 0 0 ${NAME_WIDTH}px;
      padding-right: 10px;
      text-align: right;
      font-size: 12px;
      line-height: 22px;
    }
    .track {
      position: relative;
      flex: 1;
      min-width: 0;
    }
    .cells {
      position: absolute;
      inset: 0;
      display: flex;
      contain: layout style size;
    }
    .cell {
      flex: 1 1 0;
      min-width: 0;
      margin: 0 0.5px;
      border-radius: 2px;
      background: ${transparentize(colors.lightShade, 0.3)};
    }
    ${bands.join('\n')}
    .veil, .frame {
      position: absolute;
      top: 0;
      bottom: 0;
      pointer-events: none;
    }
    .incident {
      position: absolute;
      bottom: 0;
      height: 4px;
      min-width: 3px;
      border-top: 1px solid ${colors.emptyShade};
      background: ${colors.title};
      pointer-events: none;
    }
    .veil {
      background: ${transparentize(colors.emptyShade, 0.65)};
    }
    .frame {
      border-radius: 2px;
      box-shadow: 0 0 0 2px ${colors.title};
    }
  `;
}

interface CellsProps {
  lane: Lane;
  row: number;
  times: string[];
  /** The selected columns, the last excluded. Equal if the selection lies in other lanes. */
  selectedFrom?: number;
  selectedTo?: number;
  /** The column that Tab reaches, if it is in this row. */
  tabStop?: number;
}

const placeAt = (row: number, column: number, tabStop?: number) => ({
  'data-row': row,
  'data-column': column,
  tabIndex: column === tabStop ? 0 : -1,
});

const Cells = memo(function Cells(props: CellsProps) {
  const { lane, row, times, selectedFrom = 0, selectedTo = 0, tabStop } = props;
  return (
    <div role="presentation" className="cells">
      {lane.scores.map((score, column) => (
        <div
          key={column}
          role="gridcell"
          className={score ? `cell ${severityOf(score)}` : 'cell'}
          {...placeAt(row, column, tabStop)}
          aria-label={`${times[column]}: ${score ? `score ${formatScore(score)}` : 'no anomalies'}`}
          aria-selected={column >= selectedFrom && column < selectedTo}
        />
      ))}
    </div>
  );
});

interface LaneRowProps extends CellsProps {
  name: string;
  /** Where incidents last, in columns and parts of them. */
  bars?: TimeSpan[];
}

/** What is not selected lies under a veil, so that selecting leaves the cells of other lanes alone. */
export const LaneRow = memo(function LaneRow({ name, bars, ...cells }: LaneRowProps) {
  const { row, times, selectedFrom, selectedTo = 0, tabStop } = cells;
  const between = (from: number, to: number) => ({
    left: `${(from / times.length) * 100}%`,
    right: `${(1 - to / times.length) * 100}%`,
  });
  return (
    <div role="row" className="lane">
      <div
        role="rowheader"
        className="name eui-textTruncate"
        {...placeAt(row, -1, tabStop)}
        title={name}
        style={{ fontWeight: selectedTo > 0 ? 700 : undefined }}
      >
        {name}
      </div>
      <div role="presentation" className="track">
        <Cells {...cells} selectedFrom={selectedFrom ?? 0} selectedTo={selectedTo} />
        {bars?.map(({ from, to }) => (
          <div key={from} className="incident" style={between(from, to)} />
        ))}
        {selectedFrom !== undefined && (
          <>
            <div className="veil" style={between(0, selectedFrom)} />
            <div className="veil" style={between(selectedTo, times.length)} />
            {selectedTo > selectedFrom && (
              <div className="frame" style={between(selectedFrom, selectedTo)} />
            )}
          </>
        )}
      </div>
    </div>
  );
});
