import { EuiAccordion, EuiCodeBlock, EuiTextArea, useEuiTheme } from '@elastic/eui';
import React, { createContext, useContext, useEffect, useReducer, useRef, useState } from 'react';
import type { ReactNode } from 'react';
import { messageOf } from '../../common/errors';
import { isJsonObject, stringifyJson } from '../../common/json';
import type { JsonObject } from '../../common/json';
import { parseConsoleRequests } from './console_request';
import type { ConsoleRequest } from './console_request';
import { FormRow } from './form_fields';

/** An editor adds 1 to its form's count while its text is not usable. */
export const BrokenJsonContext = createContext((_change: number) => {});

/** For a form that must not be sent while any editor in it is broken. Provide `report` as the context. */
export function useBrokenJson() {
  const [count, report] = useReducer((sum: number, change: number) => sum + change, 0);
  return { isBroken: count > 0, report };
}

export const orNothing = (value: JsonObject) => (Object.keys(value).length > 0 ? value : undefined);

interface JsonEditorProps {
  label: string;
  value: object;
  /**
   * Called for each edit that is a JSON object. A pasted Console request gives its first body,
   * with `requests` for the paths and any further ones. Throw a sentence to refuse the edit.
   */
  onChange(value: JsonObject, requests: ConsoleRequest[]): void;
  helpText?: ReactNode;
  rows?: number;
}

/** Edits a value as text, follows changes made elsewhere, and never reformats under the cursor. */
export function JsonEditor(props: JsonEditorProps) {
  const { label, value, onChange, helpText, rows = 16 } = props;
  const { euiTheme } = useEuiTheme();
  const canonical = stringifyJson(value, 2);
  const [draft, setDraft] = useState<{ text: string; error?: string }>();
  const isFocused = useRef(false);
  const reportBroken = useContext(BrokenJsonContext);

  useEffect(() => {
    if (!isFocused.current) setDraft(undefined);
  }, [canonical]);

  const error = draft?.error;
  useEffect(() => {
    if (error === undefined) return undefined;
    reportBroken(1);
    return () => reportBroken(-1);
  }, [error, reportBroken]);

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
    <FormRow {...{ label, helpText, error }}>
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
    </FormRow>
  );
}

/** An editor that stays folded away under a title until it is wanted. */
export const FoldedJsonEditor = ({ title, ...editor }: JsonEditorProps & { title: string }) => (
  <EuiAccordion id="folded-json" buttonContent={title} paddingSize="s">
    <JsonEditor rows={20} {...editor} />
  </EuiAccordion>
);

/** Read-only JSON, or a request as text, with a copy button. */
export function JsonView({ value, height = 420 }: { value: unknown; height?: number }) {
  return (
    <EuiCodeBlock language="json" isCopyable overflowHeight={height} paddingSize="m">
      {typeof value === 'string' ? value : stringifyJson(value, 2)}
    </EuiCodeBlock>
  );
}
