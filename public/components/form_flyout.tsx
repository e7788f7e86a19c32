import { EuiButton, EuiButtonEmpty, EuiFlexGroup, EuiSpacer } from '@elastic/eui';
import { useMutation } from '@tanstack/react-query';
import React from 'react';
import type { ReactNode } from 'react';
import { useHost } from '../host';
import { Flyout } from './flyout';
import { BrokenJsonContext, useBrokenJson } from './json_editor';
import { ErrorCallout } from './query_result';

interface FormFlyoutProps {
  title: string;
  verb?: string;
  children: ReactNode;
  canSave?: boolean;
  /** The flyout closes when this succeeds. If it fails, it shows why and keeps the input. */
  save(): Promise<unknown>;
  onRefused?(error: unknown): void;
  onClose(): void;
}

export function FormFlyout(props: FormFlyoutProps) {
  const { title, verb = 'Save', children, canSave = true, save, onClose } = props;
  const { canWrite } = useHost();
  const json = useBrokenJson();
  const saving = useMutation(save);
  const footer = (
    <>
      {saving.isError && (
        <>
          <ErrorCallout title="Could not save" error={saving.error} />
          <EuiSpacer size="s" />
        </>
      )}
      <EuiFlexGroup justifyContent="spaceBetween" responsive={false}>
        <EuiButtonEmpty flush="left" onClick={onClose}>
          {canWrite ? 'Cancel' : 'Close'}
        </EuiButtonEmpty>
        {canWrite && (
          <EuiButton
            fill
            isDisabled={!canSave || json.isBroken}
            isLoading={saving.isLoading}
            onClick={() =>
              saving.mutate(undefined, { onSuccess: onClose, onError: props.onRefused })
            }
          >
            {verb}
          </EuiButton>
        )}
      </EuiFlexGroup>
    </>
  );
  return (
    <Flyout
      title={title}
      maxWidth={680}
      outsideClickCloses={false}
      footer={footer}
      onClose={onClose}
    >
      <BrokenJsonContext.Provider value={json.report}>{children}</BrokenJsonContext.Provider>
    </Flyout>
  );
}
