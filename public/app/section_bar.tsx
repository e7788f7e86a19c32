import { EuiHeaderLink, useEuiTheme } from '@elastic/eui';
import React, { memo } from 'react';
import type { ReactNode } from 'react';
import { useLocation } from 'react-router-dom';
import { useLink } from '../components/use_link';
import { sectionAt, SECTIONS } from './sections';
import type { Section } from './sections';

export interface BarContent {
  brand?: ReactNode;
  tools?: ReactNode;
}

/** Most changes of the address are within a page, and leave these as they are. */
const SectionLinks = memo(function SectionLinks({ current }: { current?: Section }) {
  const link = useLink();
  return (
    <>
      {SECTIONS.map((section) => (
        <EuiHeaderLink
          key={section.path}
          isActive={section === current}
          aria-current={section === current ? 'page' : undefined}
          {...link(section.path)}
        >
          {section.label}
        </EuiHeaderLink>
      ))}
    </>
  );
});

export function SectionBar({ brand, tools }: BarContent) {
  const { euiTheme } = useEuiTheme();
  const current = sectionAt(useLocation().pathname);
  const row = { display: 'flex', alignItems: 'center', flexWrap: 'wrap' } as const;
  return (
    <nav
      aria-label="Tidemark"
      style={{
        ...row,
        gap: euiTheme.size.s,
        padding: `${euiTheme.size.xs} ${brand ? euiTheme.size.l : euiTheme.size.base}`,
        borderBottom: euiTheme.border.thin,
      }}
    >
      {brand}
      <div style={{ ...row, flexGrow: 1, gap: euiTheme.size.s }}>
        <SectionLinks current={current} />
      </div>
      {tools}
    </nav>
  );
}
