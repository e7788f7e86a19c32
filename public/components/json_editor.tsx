import { EuiCodeBlock, EuiFormRow, EuiTextArea, useEuiTheme } from '@elastic/eui';
import React, { useEffect, useRef, useState } from 'react';
import type { ReactNode } from 'react';
import { messageOf } from '../../common/errors';
import { isJsonObject, stringifyJson } from '../../common/json';
import type { JsonObject } from '../../common/json';
import { parseConsoleRequests } from './console_request';
import type { ConsoleRequest } from './console_request';
import { useStableCallback } from './use_stable_callback';

interface JsonEditorProps {
  label: string;
  value: object;
  /**
   * Called for each edit that is a JSON object. A pasted Console request gives its first body,
   * with `requests` for the paths and any further ones. Throw a sentence to refuse the edit.
   */
  onChange(value: JsonObject, requests: ConsoleRequest[]): void;
  /** Lets the page hold back its Save button while the text is not usable. */
  onValidityChange?(isValid: boolean): void;
  helpText?: ReactNode;
  rows?: number;
}

/** Edits a value as text, follows changes made elsewhere, and never reformats under the cursor. */
export function JsonEditor(props: JsonEditorProps) {
  const { label, value, onChange, onValidityChange, helpText, rows = 16 } = props;
  const { euiTheme } = useEuiTheme();
  const canonical = stringifyJson(value, 2);
  const [draft, setDraft] = useState<{ text: string; error?: string }>();
  const isFocused = useRef(false);
  const reportValidity = useStableCallback((isValid: boolean) => onValidityChange?.(isValid));

  useEffect(() => {
    if (!isFocused.current) setDraft(undefined);
  }, [canonical]);

  const error = draft?.error;
  useEffect(() => {
    if (error === undefined) return undefined;
    reportValidity(false);
    return () => reportValidity(true);
  }, [error, reportValidity]);

  function edit(text: string) {
    try {
      const requests = parseConsoleRequests(text.trim() || '{}');
      const body = requests[0]?.body;
      if (!isJsonObject(body)) throw new Error('Give a JSON object, in curly brackets.');
      onChange(body, requests);
      setDraft({ text });
    } catch (problem) {
      setDraft({ text, error: messageOf(problem) });
    }
  }

  return (
    <EuiFormRow label={label} helpText={helpText} isInvalid={!!error} error={error} fullWidth>
      <EuiTextArea
        fullWidth
        rows={rows}
        spellCheck={false}
        isInvalid={!!error}
        value={draft?.text ?? canonical}
        onChange={(event) => edit(event.target.value)}
        onFocus={() => (isFocused.current = true)}
        onBlur={() => {
          isFocused.current = false;
          if (!error) setDraft(undefined);
        }}
        style={{ fontFamily: euiTheme.font.familyCode, fontSize: 12, whiteSpace: 'pre' }}
      />
    </EuiFormRow>
  );
}

/** Read-only JSON, or a request as text, with a copy button. */
export function JsonView({ value, height = 420 }: { value: unknown; height?: number }) {
  return (
    <EuiCodeBlock language="json" isCopyable overflowHeight={height} paddingSize="m">
      {typeof value === 'string' ? value : stringifyJson(value, 2)}
    </EuiCodeBlock>
  );
}
