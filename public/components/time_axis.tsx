import { useEuiTheme, useResizeObserver } from '@elastic/eui';
import isEqual from 'lodash/isEqual';
import React, { memo, useState } from 'react';
import { useHost } from '../host';
import { formatTick, timeTicks } from './time_labels';
import type { TimeBounds } from './time_range';

const TICK_WIDTH = 85;

/** Round times under something that spreads `range` evenly over its width. */
export const TimeAxis = memo(function TimeAxis({
  range,
  indent = 0,
}: {
  range: TimeBounds;
  indent?: number;
}) {
  const { timeZone } = useHost();
  const { colors } = useEuiTheme().euiTheme;
  const [element, setElement] = useState<HTMLElement | null>(null);
  const { width } = useResizeObserver(element, 'width');
  const ticks = timeTicks(range, timeZone, Math.max(width / TICK_WIDTH, 2));
  return (
    <div
      ref={setElement}
      aria-hidden
      style={{ position: 'relative', height: 22, marginLeft: indent, overflow: 'hidden' }}
    >
      {ticks
        .map((tick) => ({ tick, share: (tick - range.from) / (range.to - range.from) }))
        .filter(({ share }) => (1 - share) * width > 0.65 * TICK_WIDTH)
        .map(({ tick, share }) => (
          <span
            key={tick}
            style={{
              position: 'absolute',
              left: `${share * 100}%`,
              padding: '4px 0 0 4px',
              borderLeft: `1px solid ${colors.lightShade}`,
              color: colors.subduedText,
              fontSize: 11,
              whiteSpace: 'nowrap',
            }}
          >
            {formatTick(tick, timeZone, range)}
          </span>
        ))}
    </div>
  );
}, isEqual);
