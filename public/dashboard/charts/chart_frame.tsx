import { EuiBadge, EuiText } from '@elastic/eui';
import React from 'react';
import type { ReactNode } from 'react';
import type { Filter } from '../../../common/dashboard/saved_items';
import { ICON } from '../../components/icons';
import { describeFilters } from './labels';

interface ChartFrameProps {
  /** Names the area that scrolls when its content does not fit. */
  label: string;
  ignoredFilters: Filter[];
  /** Small print: what the numbers rest on. */
  notes?: string[];
  children: ReactNode;
}

export function IgnoredFilters({ texts }: { texts: string[] }) {
  if (texts.length === 0) return null;
  return (
    <div style={{ display: 'flex', flexWrap: 'wrap', gap: 4 }}>
      {texts.map((text) => (
        <EuiBadge key={text} color="warning" iconType={ICON.filter} style={{ margin: 0 }}>
          Cannot apply the filter: {text}
        </EuiBadge>
      ))}
    </div>
  );
}

/** Fills its parent with a chart, and says whatever a reader could otherwise get wrong. */
export function ChartFrame({ label, ignoredFilters, notes = [], children }: ChartFrameProps) {
  return (
    <div style={{ height: '100%', display: 'flex', flexDirection: 'column', gap: 4 }}>
      <IgnoredFilters texts={describeFilters(ignoredFilters)} />
      <div
        role="group"
        aria-label={label}
        tabIndex={0}
        style={{ flex: 1, minHeight: 0, overflow: 'hidden auto' }}
      >
        {children}
      </div>
      <EuiText size="xs" color="subdued">
        {notes.join(' ')}
      </EuiText>
    </div>
  );
}

export const ChartMessage = ({ children }: { children: ReactNode }) => (
  <div style={{ height: '100%', display: 'grid', placeItems: 'center', textAlign: 'center' }}>
    <EuiText size="s" color="subdued">
      {children}
    </EuiText>
  </div>
);
