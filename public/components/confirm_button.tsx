import { EuiButtonIcon, EuiCheckbox, EuiConfirmModal } from '@elastic/eui';
import { useMutation } from '@tanstack/react-query';
import xor from 'lodash/xor';
import React, { useState } from 'react';
import { messageOf } from '../../common/errors';
import { useHost } from '../host';

export interface Confirmation {
  text: string;
  /** Asks for choices rather than warning of a loss. */
  isHarmless?: boolean;
  /** Tick boxes, off at first. `run` gets the ids of those ticked. */
  options?: Array<{ id: string; label: string }>;
}

interface ConfirmProps extends Confirmation {
  title: string;
  verb: string;
  isLoading?: boolean;
  onConfirm(options: string[]): void;
  onCancel(): void;
}

export function Confirm(props: ConfirmProps) {
  const { title, verb, text, isHarmless, options = [], onConfirm, onCancel } = props;
  const [ticked, setTicked] = useState<string[]>([]);
  return (
    <EuiConfirmModal
      title={title}
      aria-label={title}
      confirmButtonText={verb}
      cancelButtonText="Cancel"
      buttonColor={isHarmless ? 'primary' : 'danger'}
      defaultFocusedButton={isHarmless ? 'confirm' : 'cancel'}
      onConfirm={() => onConfirm(ticked)}
      isLoading={props.isLoading}
      onCancel={onCancel}
    >
      <p>{text}</p>
      {options.map(({ id, label }) => (
        <EuiCheckbox
          key={id}
          id={`confirm-${id}`}
          label={label}
          checked={ticked.includes(id)}
          onChange={() => setTicked(xor(ticked, [id]))}
        />
      ))}
    </EuiConfirmModal>
  );
}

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
        <Confirm
          title={`${label}?`}
          verb={verb}
          text={warning}
          isLoading={action.isLoading}
          onConfirm={() => action.mutate()}
          onCancel={() => setAsking(false)}
        />
      )}
    </>
  );
}
