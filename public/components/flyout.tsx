import { EuiFlyout, EuiFlyoutBody, EuiFlyoutFooter, EuiFlyoutHeader, EuiTitle } from '@elastic/eui';
import type { EuiFlyoutProps } from '@elastic/eui';
import React from 'react';
import type { ReactNode } from 'react';
import { Note } from './text';

interface FlyoutProps extends Pick<EuiFlyoutProps, 'size' | 'maxWidth' | 'outsideClickCloses'> {
  title: string;
  description?: string;
  footer?: ReactNode;
  children: ReactNode;
  onClose(): void;
}

export const Flyout = ({ title, description, footer, children, ...look }: FlyoutProps) => (
  <EuiFlyout aria-label={title} {...look}>
    <EuiFlyoutHeader hasBorder>
      <EuiTitle size="s">
        <h2>{title}</h2>
      </EuiTitle>
      {description && <Note>{description}</Note>}
    </EuiFlyoutHeader>
    <EuiFlyoutBody>{children}</EuiFlyoutBody>
    {footer && <EuiFlyoutFooter>{footer}</EuiFlyoutFooter>}
  </EuiFlyout>
);
