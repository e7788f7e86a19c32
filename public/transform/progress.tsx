import { EuiProgress, EuiText } from '@elastic/eui';
import React from 'react';
import type { TransformStats } from '../../common/transform/responses';
import { formatNumber, formatTime } from '../components/format';
import { Note, SmallNote } from '../components/text';
import { useHost } from '../host';

/** How far the checkpoint in hand has come, or which one was finished last and when. */
export function Progress({ stats: { id, state, checkpointing } }: { stats: TransformStats }) {
  const { timeZone } = useHost();
  const { last, next } = checkpointing;
  const percent = next?.checkpoint_progress?.percent_complete;
  if (state === 'indexing' || percent !== undefined) {
    return (
      <div style={{ width: '100%' }}>
        <EuiText size="xs">
          Checkpoint {formatNumber(last.checkpoint + 1)}
          {percent !== undefined && `: ${Math.floor(percent)}%`}
        </EuiText>
        <EuiProgress
          size="s"
          color={state === 'indexing' ? 'primary' : 'subdued'}
          aria-label={`Progress of ${id}`}
          value={percent ?? 0}
          max={100}
        />
      </div>
    );
  }
  if (last.checkpoint === 0) return <Note>Not run yet</Note>;
  return (
    <div>
      Checkpoint {formatNumber(last.checkpoint)}
      <SmallNote>{formatTime(last.timestamp_millis, timeZone)}</SmallNote>
    </div>
  );
}
