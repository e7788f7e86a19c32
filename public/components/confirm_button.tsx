import { EuiButtonIcon, EuiConfirmModal } from '@elastic/eui';
import { useMutation } from '@tanstack/react-query';
import React, { useState } from 'react';
import { messageOf } from '../../common/errors';
import { useHost } from '../host';

interface ConfirmButtonProps {
  /** "Delete". */
  verb: string;
  subject: string;
  icon: string;
  /** What will be lost. */
  warning: string;
  run(): Promise<unknown>;
}

/** An icon for a row action that cannot be undone. Read-only users do not see it. */
export function ConfirmButton({ verb, subject, icon, warning, run }: ConfirmButtonProps) {
  const { toasts, canWrite } = useHost();
  const [isAsking, setAsking] = useState(false);
  const label = `${verb} ${subject}`;
  const action = useMutation(run, {
    onError: (error) =>
      toasts.error(`Could not ${verb.toLowerCase()} ${subject}`, messageOf(error)),
    onSettled: () => setAsking(false),
  });
  if (!canWrite) return null;
  return (
    <>
      <EuiButtonIcon
        iconType={icon}
        color="danger"
        title={verb}
        aria-label={label}
        onClick={() => setAsking(true)}
      />
      {isAsking && (
        <EuiConfirmModal
          title={`${label}?`}
          aria-label={`${label}?`}
          confirmButtonText={verb}
          cancelButtonText="Cancel"
          buttonColor="danger"
          defaultFocusedButton="cancel"
          isLoading={action.isLoading}
          onConfirm={() => action.mutate()}
          onCancel={() => setAsking(false)}
        >
          <p>{warning}</p>
        </EuiConfirmModal>
      )}
    </>
  );
}
