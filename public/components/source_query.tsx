import { EuiSwitch } from '@elastic/eui';
import attempt from 'lodash/attempt';
import React, { useState } from 'react';
import { stringifyJson } from '../../common/json';
import type { JsonObject } from '../../common/json';
import { useHost } from '../host';
import { Stack } from './form_fields';
import { JsonEditor, orNothing } from './json_editor';
import { QueryBar } from './query_bar';

interface SourceQueryProps {
  /** What was last typed in the bar. */
  text: string;
  query: JsonObject | undefined;
  onChange(text: string, query: JsonObject | undefined): void;
}

/** A job's query, typed in the host's language or written as JSON. */
export function SourceQuery({ text, query, onChange }: SourceQueryProps) {
  const { queryLanguage } = useHost();
  const [wantsJson, setWantsJson] = useState(false);
  // A query that the bar did not write cannot be shown in it.
  const isTyped =
    text !== '' && stringifyJson(attempt(() => queryLanguage.parse(text))) === stringifyJson(query);
  const fitsBar = isTyped || query === undefined || 'match_all' in query;
  const showsJson = wantsJson || !fitsBar;
  return (
    <Stack gap={8}>
      {showsJson ? (
        <JsonEditor
          label="Query"
          rows={8}
          value={query ?? {}}
          helpText="Elasticsearch’s query language. Empty it to go back to the query bar."
          onChange={(edited) => {
            setWantsJson(true);
            onChange('', orNothing(edited));
          }}
        />
      ) : (
        <QueryBar label="Query" value={isTyped ? text : ''} onSubmit={onChange} />
      )}
      <EuiSwitch
        compressed
        label="Query as JSON"
        checked={showsJson}
        disabled={!fitsBar}
        onChange={() => setWantsJson(!wantsJson)}
      />
    </Stack>
  );
}
