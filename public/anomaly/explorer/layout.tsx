import { EuiPanel, EuiText, EuiTitle, useEuiTheme } from '@elastic/eui';
import React, { memo } from 'react';
import type { CSSProperties, ReactNode } from 'react';
import { useDebounced } from '../../components/use_debounced';

const DIM_AFTER_MS = 400;

export function Row({ children, style }: { children: ReactNode; style?: CSSProperties }) {
  return (
    <div style={{ display: 'flex', flexWrap: 'wrap', alignItems: 'center', gap: 8, ...style }}>
      {children}
    </div>
  );
}

export function Stack({ children, style }: { children: ReactNode; style?: CSSProperties }) {
  return (
    <div style={{ display: 'flex', flexDirection: 'column', gap: 16, minWidth: 0, ...style }}>
      {children}
    </div>
  );
}

interface SectionProps {
  title: string;
  /** Beside the title, and at the far end of its line. */
  subtitle?: ReactNode;
  tools?: ReactNode;
  /** Whether what it shows is about to be replaced. */
  isBusy?: boolean;
  style?: CSSProperties;
  children: ReactNode;
}

export function Section({ title, subtitle, tools, isBusy = false, style, children }: SectionProps) {
  // Dimming paints the section anew, which would hold up a quick answer.
  const isSlow = useDebounced(isBusy, DIM_AFTER_MS);
  return (
    <EuiPanel
      hasBorder
      hasShadow={false}
      grow={false}
      role="region"
      aria-label={title}
      aria-busy={isBusy}
      style={style}
    >
      <Row style={{ minHeight: 24, marginBottom: 12, columnGap: 12 }}>
        <EuiTitle size="xxs">
          <h2>{title}</h2>
        </EuiTitle>
        <EuiText size="xs" color="subdued" style={{ flexGrow: 1 }}>
          {subtitle}
        </EuiText>
        {tools}
      </Row>
      <div style={{ opacity: isBusy && isSlow ? 0.55 : 1 }}>{children}</div>
    </EuiPanel>
  );
}

/** Grey text for long lists. EUI's own works out its styles anew each time it renders. */
export function Subdued({ children }: { children: ReactNode }) {
  return <span style={{ color: useEuiTheme().euiTheme.colors.subduedText }}>{children}</span>;
}

/** Says that a part of the page has nothing to show. */
export const Nothing = ({ children }: { children: ReactNode }) => (
  <EuiText size="s" color="subdued" textAlign="center" style={{ padding: '16px 0' }}>
    {children}
  </EuiText>
);

/** Skips rendering what is about to be replaced, so that the click that replaces it feels quick. */
export const Frozen = memo(
  function Frozen({ children }: { when: boolean; children: ReactNode }) {
    return <>{children}</>;
  },
  (_, next) => next.when,
);
