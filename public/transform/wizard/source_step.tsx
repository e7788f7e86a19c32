import { EuiFlexGroup, EuiSwitch } from '@elastic/eui';
import type { estypes } from '@elastic/elasticsearch';
import React, { useState } from 'react';
import type { ReactNode } from 'react';
import type { JsonObject } from '../../../common/json';
import { DATE_TYPES, hasType } from '../../../common/sources';
import { useFields, useSearch } from '../../api/cluster_hooks';
import { DocumentsTable } from '../../components/documents_table';
import { Stack } from '../../components/form_fields';
import { countOf, formatTime } from '../../components/format';
import { JsonEditor, orNothing } from '../../components/json_editor';
import { problemAt } from '../../components/problems';
import { QueryResult } from '../../components/query_result';
import { SourcePicker } from '../../components/source_picker';
import { Section } from '../../components/text';
import { useDebounced } from '../../components/use_debounced';
import { useHost } from '../../host';
import type { Draft, DraftProps } from '../form/draft';

const SHOWN = 50;
const RUNTIME_EXAMPLE = `{ "kilobytes": { "type": "double", "script": "emit(doc['bytes'].value / 1024.0)" } }`;

interface SourceStepProps extends DraftProps {
  queryInput: ReactNode;
  jsonEditor: ReactNode;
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

export function SourceStep({ draft, onChange, problems, queryInput, jsonEditor }: SourceStepProps) {
  const { source } = draft;
  const [showsRuntime, setShowsRuntime] = useState(source.runtime_mappings !== undefined);
  const [showsWhole, setShowsWhole] = useState(false);
  const set = (change: Partial<Draft['source']>) => onChange({ source: { ...source, ...change } });
  return (
    <Stack gap={16}>
      <Stack gap={16} columnWidth={420}>
        <SourcePicker
          value={source.index}
          error={source.index[0] && problemAt(problems, 'source.index')}
          onChange={(index, view) => {
            const runtime_mappings = orNothing({
              ...view?.runtimeMappings,
              ...source.runtime_mappings,
            });
            set({ index, runtime_mappings });
            if (runtime_mappings) setShowsRuntime(true);
          }}
        />
        {queryInput}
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
        />
      )}
      {source.index.length > 0 && <SourceGrid source={source} />}
    </Stack>
  );
}
