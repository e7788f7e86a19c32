import {
  EuiButton,
  EuiButtonEmpty,
  EuiFlexGroup,
  EuiFlyout,
  EuiFlyoutBody,
  EuiFlyoutFooter,
  EuiFlyoutHeader,
  EuiSpacer,
  EuiTitle,
} from '@elastic/eui';
import { useMutation } from '@tanstack/react-query';
import React from 'react';
import type { ReactNode } from 'react';
import { useHost } from '../host';
import { ErrorCallout } from './query_result';

interface FormFlyoutProps {
  title: string;
  verb?: string;
  children: ReactNode;
  canSave?: boolean;
  /** The flyout closes when this succeeds. If it fails, it shows why and keeps the input. */
  save(): Promise<unknown>;
  onClose(): void;
}

export function FormFlyout(props: FormFlyoutProps) {
  const { title, verb = 'Save', children, canSave = true, save, onClose } = props;
  const { canWrite } = useHost();
  const saving = useMutation(save, { onSuccess: onClose });
  return (
    <EuiFlyout onClose={onClose} aria-label={title} maxWidth={680} outsideClickCloses={false}>
      <EuiFlyoutHeader hasBorder>
        <EuiTitle size="s">
          <h2>{title}</h2>
        </EuiTitle>
      </EuiFlyoutHeader>
      <EuiFlyoutBody>{children}</EuiFlyoutBody>
      <EuiFlyoutFooter>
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
              isDisabled={!canSave}
              isLoading={saving.isLoading}
              onClick={() => saving.mutate()}
            >
              {verb}
            </EuiButton>
          )}
        </EuiFlexGroup>
      </EuiFlyoutFooter>
    </EuiFlyout>
  );
}
