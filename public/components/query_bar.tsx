import { EuiFieldSearch, EuiFormRow } from '@elastic/eui';
import React, { useEffect, useState } from 'react';
import { messageOf } from '../../common/errors';
import type { JsonObject } from '../../common/json';
import { useHost } from '../host';

interface QueryBarProps {
  /** The text last submitted. */
  value: string;
  /** On Enter or on leaving the bar. `query` is undefined when the bar is empty. */
  onSubmit(text: string, query: JsonObject | undefined): void;
  label?: string;
  compressed?: boolean;
}

/** A query in the host's language: KQL in Kibana, Lucene on its own. */
export function QueryBar({ value, onSubmit, label, compressed }: QueryBarProps) {
  const { queryLanguage } = useHost();
  const [text, setText] = useState(value);
  const [error, setError] = useState<string>();
  useEffect(() => setText(value), [value]);

  function submit(submitted: string) {
    try {
      const query = submitted.trim() ? queryLanguage.parse(submitted) : undefined;
      setError(undefined);
      if (submitted !== value) onSubmit(submitted, query);
    } catch (problem) {
      setError(messageOf(problem));
    }
  }

  return (
    <EuiFormRow label={label} isInvalid={!!error} error={error} fullWidth>
      <EuiFieldSearch
        fullWidth
        compressed={compressed}
        aria-label={label ?? 'Filter'}
        placeholder={`Filter with ${queryLanguage.name}, such as ${queryLanguage.example}`}
        isInvalid={!!error}
        value={text}
        onChange={(event) => setText(event.target.value)}
        onSearch={submit}
        onBlur={() => submit(text)}
      />
    </EuiFormRow>
  );
}
