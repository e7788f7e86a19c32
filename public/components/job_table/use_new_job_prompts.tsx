import { EuiButton, EuiEmptyPrompt } from '@elastic/eui';
import React from 'react';
import type { Feature } from '../../../common/jobs';
import { useApi } from '../../api/client';
import { useHost } from '../../host';
import { useLink } from '../use_link';
import { ImportButton } from './import_button';

interface Prompts {
  kind: Feature;
  createLabel: string;
  wizardPath: string;
  /** The route that creates a job with this id. */
  routeOf(id: string): string;
  onImported(): unknown;
  /** What a list with no jobs says. */
  empty: { icon: string; title: string; purpose: string };
}

/** The ways to a new job: a list page's buttons, and what it shows while it has none. */
export function useNewJobPrompts({
  kind,
  createLabel,
  wizardPath,
  routeOf,
  onImported,
  empty,
}: Prompts) {
  const { api } = useApi();
  const { canWrite } = useHost();
  const link = useLink();
  const createButton = canWrite && (
    <EuiButton key="create" fill iconType="plusInCircle" {...link(wizardPath)}>
      {createLabel}
    </EuiButton>
  );
  const importButton = canWrite && (
    <ImportButton
      key="import"
      kind={kind}
      create={({ id, config }) => api.put(routeOf(id), { body: config })}
      onChanged={onImported}
    />
  );
  return {
    buttons: [createButton, importButton],
    empty: (
      <EuiEmptyPrompt
        iconType={empty.icon}
        title={<h2>{empty.title}</h2>}
        body={<p>{empty.purpose}</p>}
        actions={createButton}
      />
    ),
  };
}
