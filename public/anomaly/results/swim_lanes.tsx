import { EuiPanel, EuiText } from '@elastic/eui';
import React, { useMemo } from 'react';
import type { Lane, Lanes, ScoreBasis, TimeSpan } from '../../../common/anomaly/explorer';
import { joinSpans } from '../../../common/anomaly/explorer_grid';
import { formatEntityValue } from '../../../common/anomaly/explorer_wording';
import { TimeAxis } from '../../components/time_axis';
import { formatSpan } from '../../components/time_labels';
import { useHost } from '../../host';
import { LaneRow, NAME_WIDTH, useLaneStyles } from './lane_row';
import { useLaneSelection } from './lane_selection';
import type { LaneSelection } from './lane_selection';
import { SeverityBadge } from './severity';

export type { LaneSelection };

const SCORE_NAMES: Record<ScoreBasis, string> = {
  bucket: 'Highest bucket score',
  influencer: 'Highest influencer score',
  record: 'Highest anomaly score',
};

interface SwimLanesProps {
  /** An answer of `useLanes`. */
  data: Pick<Lanes, 'edges' | 'lanes' | 'basis'>;
  /** Names the grid for screen readers. */
  label: string;
  /** A lane's name. By default, its value. */
  nameOf?(value: string): string;
  /** When a lane had incidents. A new function draws all the lanes again. */
  incidentsOf?(value: string): TimeSpan[];
  selection?: LaneSelection;
  onSelect?(selection: LaneSelection | undefined): void;
  hideAxis?: boolean;
}

/** Cells are equally wide, though a change of clocks makes some longer. */
function columnAt(time: number, edges: number[]): number {
  const next = edges.findIndex((edge) => edge > time);
  const [from, to] = [edges[next - 1], edges[next]];
  if (to === undefined) return edges.length - 1;
  return from === undefined ? 0 : next - 1 + (time - from) / (to - from);
}

/** Scores over time, a row for each lane. Cells are selected by click, drag or keyboard. */
export function SwimLanes(props: SwimLanesProps) {
  const {
    data,
    label,
    nameOf = formatEntityValue,
    selection,
    onSelect,
    hideAxis,
    incidentsOf,
  } = props;
  const { edges, lanes, basis } = data;
  const { timeZone } = useHost();
  const { handlers, cursor, pointed, shown } = useLaneSelection(lanes, edges, selection, onSelect);
  const styles = useLaneStyles();
  const times = useMemo(
    () => edges.slice(1).map((to, cell) => formatSpan({ from: edges[cell] ?? to, to }, timeZone)),
    [edges, timeZone],
  );
  const bars = useMemo(
    () =>
      lanes.map(({ value }) =>
        joinSpans(
          (incidentsOf?.(value) ?? []).map(({ from, to }) => ({
            from: columnAt(from, edges),
            to: columnAt(to, edges),
          })),
        ).filter(({ from, to }) => from < to),
      ),
    [lanes, edges, incidentsOf],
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
        className={styles}
        aria-label={label}
        aria-multiselectable
        {...handlers}
        style={{ userSelect: 'none', cursor: onSelect ? 'pointer' : undefined }}
      >
        {lanes.map((lane, row) => (
          <LaneRow
            key={row}
            {...{ lane, row, times, ...selectedIn(lane) }}
            bars={bars[row]}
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
