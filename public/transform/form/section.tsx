import { EuiSpacer, EuiText, EuiTitle } from '@elastic/eui';
import React from 'react';
import type { ReactNode } from 'react';

interface SectionProps {
  title: string;
  hint?: string;
  children: ReactNode;
}

export function Section({ title, hint, children }: SectionProps) {
  return (
    <div style={{ minWidth: 0 }}>
      <EuiTitle size="xs">
        <h2>{title}</h2>
      </EuiTitle>
      {hint && (
        <EuiText size="xs" color="subdued">
          {hint}
        </EuiText>
      )}
      <EuiSpacer size="s" />
      {children}
    </div>
  );
}

/** Children one below the other, or with `columnWidth` side by side as far as they fit. */
export function Stack(props: { children: ReactNode; gap?: number; columnWidth?: number }) {
  const { children, gap = 24, columnWidth } = props;
  const gridTemplateColumns = columnWidth
    ? `repeat(auto-fit, minmax(min(${columnWidth}px, 100%), 1fr))`
    : 'minmax(0, 1fr)';
  return (
    <div style={{ display: 'grid', gridTemplateColumns, gap, alignItems: 'start' }}>
      {React.Children.toArray(children).map((child) => (
        <div key={React.isValidElement(child) ? child.key : undefined}>{child}</div>
      ))}
    </div>
  );
}
