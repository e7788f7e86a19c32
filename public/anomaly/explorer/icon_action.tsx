import { EuiIcon, useEuiTheme } from '@elastic/eui';
import { css } from '@emotion/css';
import React, { memo } from 'react';
import type { MouseEvent } from 'react';

const Icon = memo(EuiIcon);

const BUTTON_STYLES = css`
  display: inline-grid;
  place-items: center;
  flex: none;
  width: 24px;
  height: 24px;
  cursor: pointer;
`;

interface IconActionProps {
  label: string;
  icon: string;
  /** Makes it a link. */
  href?: string;
  isExpanded?: boolean;
  onClick(event: MouseEvent): void;
}

/** An icon button for long lists. EUI's own works out all its colours anew each time it renders. */
export function IconAction({ label, icon, href, isExpanded, onClick }: IconActionProps) {
  const { colors } = useEuiTheme().euiTheme;
  const Element = href === undefined ? 'button' : 'a';
  return (
    <Element
      {...{ href, onClick }}
      type={href === undefined ? 'button' : undefined}
      title={label}
      aria-label={label}
      aria-expanded={isExpanded}
      className={BUTTON_STYLES}
      style={{ color: isExpanded === undefined ? colors.primaryText : colors.text }}
    >
      <Icon type={icon} />
    </Element>
  );
}
