import { EuiPanel, EuiText, useEuiTheme } from '@elastic/eui';
import React, { memo, useMemo } from 'react';
import type { Lane, Lanes, ScoreBasis } from '../../../common/anomaly/explorer';
import { formatEntityValue, formatScore } from '../../../common/anomaly/explorer_wording';
import { useHost } from '../../host';
import { useLaneSelection } from './lane_selection';
import type { LaneSelection } from './lane_selection';
import { SeverityBadge, useSeverityColor } from './severity';
import { TimeAxis } from './time_axis';
import { formatSpan } from './time_labels';

export type { LaneSelection };

const NAME_WIDTH = 150;

const SCORE_NAMES: Record<ScoreBasis, string> = {
  bucket: 'Highest bucket score',
  influencer: 'Highest influencer score',
  record: 'Highest anomaly score',
};

const describeScore = (score: number | null | undefined) =>
  score ? `score ${formatScore(score)}` : 'no anomalies';

interface RowProps {
  lane: Lane;
  name: string;
  row: number;
  times: string[];
  /** The selected columns, the last excluded. Equal if the selection lies in other lanes. */
  selectedFrom?: number;
  selectedTo?: number;
  /** The column that Tab reaches, if it is in this row. */
  tabStop?: number;
}

const Row = memo(function Row({
  lane,
  name,
  row,
  times,
  selectedFrom,
  selectedTo = 0,
  tabStop,
}: RowProps) {
  const { colors } = useEuiTheme().euiTheme;
  const colorOf = useSeverityColor();
  const isSelected = (column: number) => column >= (selectedFrom ?? 0) && column < selectedTo;
  const place = (column: number) => ({
    'data-row': row,
    'data-column': column,
    tabIndex: column === tabStop ? 0 : -1,
  });
  const share = (columns: number) => `${(columns / times.length) * 100}%`;
  return (
    <div role="row" style={{ display: 'flex', height: 22, marginBottom: 2 }}>
      <div
        role="rowheader"
        {...place(-1)}
        title={name}
        className="eui-textTruncate"
        style={{
          flex: `0 0 ${NAME_WIDTH}px`,
          paddingRight: 10,
          textAlign: 'right',
          fontSize: 12,
          lineHeight: '22px',
          fontWeight: selectedTo > 0 ? 700 : undefined,
        }}
      >
        {name}
      </div>
      <div
        role="presentation"
        style={{ display: 'flex', flex: 1, minWidth: 0, position: 'relative' }}
      >
        {lane.scores.map((score, column) => (
          <div
            key={column}
            role="gridcell"
            {...place(column)}
            aria-label={`${times[column]}: ${describeScore(score)}`}
            aria-selected={isSelected(column)}
            style={{
              flex: '1 1 0',
              minWidth: 0,
              margin: '0 0.5px',
              borderRadius: 2,
              background: score ? colorOf(score) : colors.lightShade,
              opacity: !score ? 0.3 : selectedFrom === undefined || isSelected(column) ? 1 : 0.35,
            }}
          />
        ))}
        {selectedFrom !== undefined && selectedTo > selectedFrom && (
          <div
            style={{
              position: 'absolute',
              inset: `0 ${share(times.length - selectedTo)} 0 ${share(selectedFrom)}`,
              borderRadius: 2,
              boxShadow: `0 0 0 2px ${colors.title}`,
              pointerEvents: 'none',
            }}
          />
        )}
      </div>
    </div>
  );
});

interface SwimLanesProps {
  /** An answer of `useLanes`. */
  data: Pick<Lanes, 'edges' | 'lanes' | 'basis'>;
  /** Names the grid for screen readers. */
  label: string;
  /** A lane's name. By default, its value. */
  nameOf?(value: string): string;
  selection?: LaneSelection;
  onSelect?(selection: LaneSelection | undefined): void;
  hideAxis?: boolean;
}

/** Scores over time, a row for each lane. Cells are selected by click, drag or keyboard. */
export function SwimLanes(props: SwimLanesProps) {
  const { data, label, nameOf = formatEntityValue, selection, onSelect, hideAxis } = props;
  const { edges, lanes, basis } = data;
  const { timeZone } = useHost();
  const { handlers, cursor, pointed, shown } = useLaneSelection(lanes, edges, selection, onSelect);
  const times = useMemo(
    () => edges.slice(1).map((to, cell) => formatSpan({ from: edges[cell] ?? to, to }, timeZone)),
    [edges, timeZone],
  );
  const selectedIn = ({ value }: Lane) => {
    if (!shown) return {};
    if (!shown.values.includes(value)) return { selectedFrom: 0, selectedTo: 0 };
    return {
      selectedFrom: edges.slice(1).filter((end) => end <= shown.from).length,
      selectedTo: edges.slice(0, -1).filter((start) => start < shown.to).length,
    };
  };
  const pointedLane = pointed && pointed.column >= 0 ? lanes[pointed.row] : undefined;
  const score = pointed && pointedLane?.scores[pointed.column];
  const share = ((pointed?.column ?? 0) + 0.5) / times.length;

  return (
    <div style={{ position: 'relative' }}>
      <div
        role="grid"
        aria-label={label}
        aria-multiselectable
        {...handlers}
        style={{ userSelect: 'none', cursor: onSelect ? 'pointer' : undefined }}
      >
        {lanes.map((lane, row) => (
          <Row
            key={lane.value}
            {...{ lane, row, times, ...selectedIn(lane) }}
            name={nameOf(lane.value)}
            tabStop={row === cursor.row ? cursor.column : undefined}
          />
        ))}
      </div>
      {!hideAxis && (
        <TimeAxis range={{ from: edges[0] ?? 0, to: edges.at(-1) ?? 1 }} indent={NAME_WIDTH} />
      )}
      {pointed && pointedLane && (
        <EuiPanel
          aria-hidden
          hasShadow
          paddingSize="s"
          style={{
            position: 'absolute',
            zIndex: 10,
            top: pointed.row * 24 + 30,
            left: `calc(${NAME_WIDTH}px + (100% - ${NAME_WIDTH}px) * ${share})`,
            transform: `translateX(${-100 * share}%)`,
            width: 'max-content',
            maxWidth: 320,
            pointerEvents: 'none',
          }}
        >
          <EuiText size="xs">
            <strong style={{ overflowWrap: 'anywhere' }}>{nameOf(pointedLane.value)}</strong>
            <div>{times[pointed.column]}</div>
            <div style={{ display: 'flex', alignItems: 'center', gap: 8, marginTop: 4 }}>
              {score ? SCORE_NAMES[basis] : 'No anomalies'}
              {!!score && <SeverityBadge score={score} named />}
            </div>
          </EuiText>
        </EuiPanel>
      )}
    </div>
  );
}
