import { EuiButton, EuiCallOut, EuiFlexGroup } from '@elastic/eui';
import React from 'react';
import type { Creation } from '../../components/wizard';

interface LeftoversProps {
  creation: Creation;
  rollupIndex: string | undefined;
  /** The values of `existing_data` that the server would accept. */
  choices: string[];
}

/** Asks what is to become of the rows that an earlier job with the same id left behind. */
export function Leftovers({ creation, rollupIndex, choices }: LeftoversProps) {
  const retry = (existing_data: 'keep' | 'delete') =>
    creation.submit({ starts: creation.attempt?.starts ?? false, query: { existing_data } });
  const canKeep = choices.includes('keep');
  return (
    <EuiCallOut
      color="warning"
      role="alert"
      title={`An earlier job called ${creation.id} left rows in ${rollupIndex}`}
    >
      <p>
        {canKeep
          ? 'The new job can go on from them. '
          : 'It had other settings, so the new job cannot go on from them. '}
        If you delete them, only what is still in the source is rolled up again. Or go back and
        choose other names.
      </p>
      <EuiFlexGroup gutterSize="s" responsive={false}>
        {canKeep && (
          <EuiButton size="s" color="warning" fill onClick={() => retry('keep')}>
            Keep the rows and create
          </EuiButton>
        )}
        <EuiButton size="s" color="danger" onClick={() => retry('delete')}>
          Delete the rows and create
        </EuiButton>
      </EuiFlexGroup>
    </EuiCallOut>
  );
}
