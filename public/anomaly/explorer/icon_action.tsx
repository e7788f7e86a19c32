import { EuiIcon, useEuiTheme } from '@elastic/eui';
import React, { memo } from 'react';
import type { MouseEvent } from 'react';

const Icon = memo(EuiIcon);

interface IconActionProps {
  label: string;
  icon: string;
  small?: boolean;
  /** Makes it a link. */
  href?: string;
  isExpanded?: boolean;
  onClick(event: MouseEvent): void;
}

/** An icon button for long lists. EUI's own works out all its colours anew each time it renders. */
export function IconAction({ label, icon, small, href, isExpanded, onClick }: IconActionProps) {
  const { colors } = useEuiTheme().euiTheme;
  const Element = href === undefined ? 'button' : 'a';
  const size = small ? 20 : 24;
  return (
    <Element
      {...{ href, onClick }}
      type={href === undefined ? 'button' : undefined}
      title={label}
      aria-label={label}
      aria-expanded={isExpanded}
      style={{
        display: 'inline-grid',
        placeItems: 'center',
        flex: 'none',
        width: size,
        height: size,
        color: isExpanded === undefined ? colors.primaryText : colors.text,
        cursor: 'pointer',
      }}
    >
      <Icon type={icon} size={small ? 's' : 'm'} />
    </Element>
  );
}
