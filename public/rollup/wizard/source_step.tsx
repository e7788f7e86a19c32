import { EuiSpacer, EuiSwitch } from '@elastic/eui';
import React, { useState } from 'react';
import { splitExpression } from '../../../common/id_patterns';
import type { JsonObject } from '../../../common/json';
import { JsonEditor } from '../../components/json_editor';
import { QueryBar } from '../../components/query_bar';
import { SourcePicker } from '../../components/source_picker';
import { withDates } from './draft';
import { Section } from './step_layout';
import type { StepProps } from './step_layout';

interface SourceStepProps extends StepProps {
  /** The text behind the draft's query, unless that was written as JSON or cloned. */
  filterText: string | undefined;
  onFilterText(text: string | undefined): void;
  onJsonValidity(isValid: boolean): void;
}

export function SourceStep(props: SourceStepProps) {
  const { draft, onChange, filterText, onFilterText, onJsonValidity } = props;
  const isJsonOnly = draft.query !== undefined && filterText === undefined;
  const [wantsJson, setWantsJson] = useState(isJsonOnly);

  function setFilter(text: string | undefined, query: JsonObject | undefined) {
    onFilterText(text);
    onChange((current) => ({ ...current, query }));
  }

  return (
    <>
      <Section
        title="Source"
        description="The indices to summarise. A pattern also takes in those created later."
      >
        <SourcePicker
          label="Index or pattern"
          value={draft.index_pattern ? splitExpression(draft.index_pattern) : []}
          onChange={(index, view) =>
            onChange((current) => ({
              ...withDates(current, view?.timeFieldName ? { field: view.timeFieldName } : {}),
              index_pattern: index.join(','),
            }))
          }
        />
      </Section>
      <Section
        title="Filter"
        description="Optional. Only matching documents are rolled up, which takes Tidemark’s runner."
      >
        {wantsJson ? (
          <JsonEditor
            label="Query"
            rows={8}
            value={draft.query ?? {}}
            helpText="Elasticsearch’s query language. Empty it to go back to the query bar."
            onChange={(query) =>
              setFilter(undefined, Object.keys(query).length > 0 ? query : undefined)
            }
            onValidityChange={onJsonValidity}
          />
        ) : (
          <QueryBar label="Query" value={filterText ?? ''} onSubmit={setFilter} />
        )}
        <EuiSpacer size="s" />
        <EuiSwitch
          compressed
          label="Edit as JSON"
          checked={wantsJson}
          disabled={isJsonOnly}
          onChange={() => setWantsJson(!wantsJson)}
        />
      </Section>
    </>
  );
}
