import { EuiFieldText, EuiFormRow } from '@elastic/eui';
import React, { useState } from 'react';

interface SettledTextProps {
  label: string;
  /** Shows the label inside the box. */
  prefix?: string;
  value: string;
  /** Says why the text cannot be used, if it cannot. */
  check?(text: string): string | undefined;
  onChange(text: string): void;
}

/** A text that takes effect on Enter or on leaving it, for values that are nonsense half-typed. */
export function SettledText({ label, prefix, value, check, onChange }: SettledTextProps) {
  const [typed, setTyped] = useState<string>();
  const error = typed === undefined || typed === value ? undefined : check?.(typed);
  function settle() {
    if (error) return;
    if (typed !== undefined && typed !== value) onChange(typed);
    setTyped(undefined);
  }
  return (
    <EuiFormRow isInvalid={!!error} error={error} fullWidth display="rowCompressed">
      <EuiFieldText
        compressed
        fullWidth
        aria-label={label}
        prepend={prefix}
        isInvalid={!!error}
        value={typed ?? value}
        onChange={({ target }) => setTyped(target.value)}
        onBlur={settle}
        onKeyDown={({ key }) => key === 'Enter' && settle()}
      />
    </EuiFormRow>
  );
}
