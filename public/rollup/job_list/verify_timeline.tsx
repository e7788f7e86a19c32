import { EuiFlexGroup, EuiHealth, EuiSpacer, useEuiTheme } from '@elastic/eui';
import React from 'react';
import type { DifferenceKind, TimelineSlot, TimeSpan } from '../../../common/rollup/types';
import { formatNumber, formatTime } from '../../components/format';
import { TimeAxis } from '../../components/time_axis';
import { useHost } from '../../host';

type Outcome = DifferenceKind | 'matching';

/** What most needs attention comes first. */
const OUTCOMES: Outcome[] = ['late_data', 'changed', 'raw_deleted', 'matching'];

export const OUTCOME_NAMES: Record<Outcome, string> = {
  late_data: 'Late data',
  changed: 'Values changed',
  raw_deleted: 'Raw data gone',
  matching: 'Equal',
};

/** Heights differ too, so that the timeline reads without colour. */
const HEIGHTS: Record<Outcome, string> = {
  late_data: '100%',
  changed: '80%',
  raw_deleted: '25%',
  matching: '45%',
};

export function useOutcomeColors(): Record<Outcome, string> {
  const { colors } = useEuiTheme().euiTheme;
  return {
    late_data: colors.danger,
    changed: colors.warning,
    raw_deleted: colors.mediumShade,
    matching: colors.success,
  };
}

interface VerifyTimelineProps {
  range: TimeSpan;
  slots: TimelineSlot[];
  onZoom(span: TimeSpan): void;
}

/** Each stretch of time in the colour of its worst bucket. Those that need repair can be opened. */
export function VerifyTimeline({ range, slots, onZoom }: VerifyTimelineProps) {
  const { timeZone } = useHost();
  const colors = useOutcomeColors();
  const percent = (millis: number) => `${(100 * millis) / (range.until - range.from)}%`;

  const bars = slots.map((slot) => {
    const { from, until } = slot;
    const present = OUTCOMES.filter((outcome) => slot[outcome] > 0);
    const worst = present[0] ?? 'matching';
    const counts = present.map(
      (outcome) => `${OUTCOME_NAMES[outcome]}: ${formatNumber(slot[outcome])}`,
    );
    const title = `${formatTime(from, timeZone)} to ${formatTime(until, timeZone)}. ${counts.join(', ')}`;
    const needsRepair = worst === 'late_data' || worst === 'changed';
    const style = {
      position: 'absolute',
      bottom: 0,
      left: percent(from - range.from),
      width: `max(3px, ${percent(until - from)} - 1px)`,
      height: HEIGHTS[worst],
      borderRadius: '2px 2px 0 0',
      background: colors[worst],
      zIndex: Number(needsRepair),
    } as const;
    if (!needsRepair) return <div key={from} title={title} style={style} />;
    return (
      <button
        key={from}
        type="button"
        title={title}
        aria-label={title}
        style={style}
        onClick={() => onZoom({ from, until })}
      />
    );
  });

  const totals = OUTCOMES.map((outcome) => ({
    outcome,
    count: slots.reduce((sum, slot) => sum + slot[outcome], 0),
  }));
  return (
    <div role="group" aria-label="Timeline of differences">
      <div style={{ position: 'relative', height: 56 }}>{bars}</div>
      <TimeAxis range={{ from: range.from, to: range.until }} />
      <EuiSpacer size="s" />
      <EuiFlexGroup gutterSize="l" wrap responsive={false}>
        {totals.map(({ outcome, count }) => (
          <EuiHealth key={outcome} color={colors[outcome]} textSize="xs">
            {OUTCOME_NAMES[outcome]}: {formatNumber(count)}
          </EuiHealth>
        ))}
      </EuiFlexGroup>
    </div>
  );
}
