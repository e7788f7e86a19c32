import { EuiFlexGroup, EuiSwitch } from '@elastic/eui';
import type { estypes } from '@elastic/elasticsearch';
import React, { useState } from 'react';
import type { ReactNode } from 'react';
import { stringifyJson } from '../../../common/json';
import type { JsonObject } from '../../../common/json';
import { DATE_TYPES, hasType } from '../../../common/sources';
import { useFields, useSearch } from '../../api/cluster_hooks';
import { DocumentsTable } from '../../components/documents_table';
import { countOf, formatTime } from '../../components/format';
import { JsonEditor } from '../../components/json_editor';
import { QueryBar } from '../../components/query_bar';
import { QueryResult } from '../../components/query_result';
import { SourcePicker } from '../../components/source_picker';
import { useDebounced } from '../../components/use_debounced';
import { useHost } from '../../host';
import type { Draft, DraftProps } from '../form/draft';
import { Section, Stack } from '../form/section';

const SHOWN = 50;
const RUNTIME_EXAMPLE = `{ "kilobytes": { "type": "double", "script": "emit(doc['bytes'].value / 1024.0)" } }`;

/** The text in the query bar, with the query that it stood for. */
export interface TypedQuery {
  text: string;
  query?: JsonObject;
}

interface SourceStepProps extends DraftProps {
  jsonEditor: ReactNode;
  typed: TypedQuery;
  onTyped(typed: TypedQuery): void;
  onValidityChange(isValid: boolean): void;
}

function SourceGrid({ source }: Pick<Draft, 'source'>) {
  const { index, query, runtime_mappings } = useDebounced(source);
  const runtimeNames = Object.keys(runtime_mappings ?? {});
  const search = useSearch(index, {
    size: SHOWN,
    track_total_hits: true,
    query,
    runtime_mappings,
    fields: runtimeNames,
  });
  const { timeZone } = useHost();
  const dates = useFields(index, runtime_mappings).data?.filter((field) =>
    hasType(field, DATE_TYPES),
  );
  // Smaller numbers may be seconds, which only the field's format could tell.
  const formatDate = (column: string, value: unknown) =>
    typeof value === 'number' && value > 1e11 && dates?.some(({ name }) => name === column)
      ? formatTime(value, timeZone)
      : undefined;
  const withRuntimeFields = ({ _source, fields = {} }: estypes.SearchHit<JsonObject>) => ({
    ..._source,
    ...Object.fromEntries(
      Object.entries(fields).map(([name, values]) => [
        name,
        values.length === 1 ? values[0] : values,
      ]),
    ),
  });
  return (
    <QueryResult query={search} subject="the documents">
      {({ hits }) => {
        const { value: total } = hits.total as estypes.SearchTotalHits;
        return (
          <Section
            title="Documents"
            hint={
              countOf(total, 'document') + (total > SHOWN ? `, of which ${SHOWN} are shown` : '')
            }
          >
            {total > 0 && (
              <DocumentsTable
                caption="Source documents"
                documents={hits.hits.map(withRuntimeFields)}
                leading={runtimeNames}
                format={formatDate}
              />
            )}
          </Section>
        );
      }}
    </QueryResult>
  );
}

const orNothing = (value: JsonObject) => (Object.keys(value).length > 0 ? value : undefined);

export function SourceStep({
  draft: { source },
  onChange,
  jsonEditor,
  typed,
  onTyped,
  onValidityChange,
}: SourceStepProps) {
  const [wantsJson, setWantsJson] = useState(false);
  const [showsRuntime, setShowsRuntime] = useState(source.runtime_mappings !== undefined);
  const [showsWhole, setShowsWhole] = useState(false);
  const set = (change: Partial<Draft['source']>) => onChange({ source: { ...source, ...change } });
  const matchesAll = source.query === undefined || 'match_all' in source.query;
  // A query that the bar did not write cannot be shown in it.
  const fitsBar = matchesAll || stringifyJson(source.query) === stringifyJson(typed.query);
  const showsJson = wantsJson || !fitsBar;
  return (
    <Stack gap={16}>
      <Stack gap={16} columnWidth={420}>
        <SourcePicker
          value={source.index}
          onChange={(index, view) => {
            const runtime_mappings = orNothing({
              ...view?.runtimeMappings,
              ...source.runtime_mappings,
            });
            set({ index, runtime_mappings });
            if (runtime_mappings) setShowsRuntime(true);
          }}
        />
        {showsJson ? (
          <JsonEditor
            label="Query"
            rows={8}
            value={source.query ?? {}}
            onChange={(query) => {
              setWantsJson(true);
              set({ query: orNothing(query) });
            }}
            onValidityChange={onValidityChange}
          />
        ) : (
          <QueryBar
            label="Query"
            value={matchesAll ? '' : typed.text}
            onSubmit={(text, query) => {
              onTyped({ text, query });
              set({ query });
            }}
          />
        )}
      </Stack>
      <EuiFlexGroup gutterSize="l" responsive={false} wrap>
        <EuiSwitch
          compressed
          label="Runtime fields"
          checked={showsRuntime}
          disabled={showsRuntime && source.runtime_mappings !== undefined}
          onChange={() => setShowsRuntime(!showsRuntime)}
        />
        <EuiSwitch
          compressed
          label="Query as JSON"
          checked={showsJson}
          disabled={!fitsBar}
          onChange={() => setWantsJson(!wantsJson)}
        />
        <EuiSwitch
          compressed
          label="Paste a whole transform"
          checked={showsWhole}
          onChange={() => setShowsWhole(!showsWhole)}
        />
      </EuiFlexGroup>
      {showsWhole && jsonEditor}
      {showsRuntime && (
        <JsonEditor
          label="Runtime fields by name"
          rows={6}
          helpText={`For example: ${RUNTIME_EXAMPLE}`}
          value={source.runtime_mappings ?? {}}
          onChange={(fields) => set({ runtime_mappings: orNothing(fields) })}
          onValidityChange={onValidityChange}
        />
      )}
      {source.index.length > 0 && <SourceGrid source={source} />}
    </Stack>
  );
}
