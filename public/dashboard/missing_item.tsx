import { EuiButton, EuiEmptyPrompt } from '@elastic/eui';
import React from 'react';
import { useLink } from '../components/use_link';

/** Stands in for an editor that has nothing to edit, and leads somewhere useful. */
export function MissingItem({
  title,
  action,
  path,
}: {
  title: string;
  action: string;
  path: string;
}) {
  const link = useLink();
  return (
    <EuiEmptyPrompt
      iconType="search"
      title={<h1>{title}</h1>}
      actions={
        <EuiButton fill {...link(path)}>
          {action}
        </EuiButton>
      }
    />
  );
}
