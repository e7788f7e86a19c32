import { EuiPanel, EuiSwitch } from '@elastic/eui';
import React, { useRef, useState } from 'react';
import type { ReactNode } from 'react';
import { DATE_TYPES, NUMERIC_TYPES } from '../../../common/sources';
import type { SourceField } from '../../../common/sources';
import { useFields } from '../../api/cluster_hooks';
import { useDateFields } from '../../api/use_source_profile';
import { ChoiceCards } from '../../components/choice_cards';
import { FieldPicker, FieldsPicker } from '../../components/field_picker';
import { Stack } from '../../components/form_fields';
import { Note, Section } from '../../components/text';
import { useHost } from '../../host';
import { EMPTY_PIVOT } from '../form/draft';
import type { Draft, DraftProps, Pivot } from '../form/draft';
import { namesIn } from './entries';
import { EntryList } from './entry_list';
import { FirstRows } from './first_rows';
import { suggestAggregations, suggestGroups } from './suggestions';

const KINDS = [
  {
    value: 'pivot',
    title: 'Pivot',
    text: 'One row for each group, with sums, counts and other aggregations.',
  },
  { value: 'latest', title: 'Latest', text: 'The most recent document for each key.' },
];

interface FormProps<Value> {
  value: Value;
  fields: SourceField[];
  onChange(value: Value): void;
}

function PivotForm({ value: pivot, fields, onChange }: FormProps<Pivot>) {
  const { timeZone } = useHost();
  return (
    <Stack columnWidth={420}>
      <Section title="Group by" hint="Each combination of these values becomes a row.">
        <EntryList
          isGroup
          entries={pivot.group_by}
          takenNames={namesIn(pivot)}
          suggestions={suggestGroups(fields, timeZone)}
          onChange={(group_by) => onChange({ ...pivot, group_by })}
        />
      </Section>
      <Section
        title="Aggregations"
        hint="What each row says of its documents. A dot in a name makes an object."
      >
        <EntryList
          isGroup={false}
          entries={pivot.aggregations}
          takenNames={namesIn(pivot)}
          suggestions={suggestAggregations(fields, pivot.aggregations)}
          onChange={(aggregations) => onChange({ ...pivot, aggregations })}
        />
      </Section>
    </Stack>
  );
}

function LatestForm({ value: latest, fields, onChange }: FormProps<NonNullable<Draft['latest']>>) {
  return (
    <Stack columnWidth={420}>
      <FieldsPicker
        label="Unique key"
        fields={fields}
        value={latest.unique_key}
        onChange={(unique_key) => onChange({ ...latest, unique_key })}
        helpText="Each combination of these values keeps one document."
      />
      <FieldPicker
        label="Sort by"
        fields={fields}
        types={[...DATE_TYPES, ...NUMERIC_TYPES]}
        value={latest.sort}
        onChange={(sort) => onChange({ ...latest, sort })}
        helpText="The document with the greatest value is kept."
      />
    </Stack>
  );
}

interface RowsStepProps extends DraftProps {
  jsonEditor: ReactNode;
  /** Undefined until there is enough to preview. */
  preview: ReactNode;
}

export function RowsStep({ draft, onChange, jsonEditor, preview }: RowsStepProps) {
  const { source, pivot, latest } = draft;
  const fields = useFields(source.index, source.runtime_mappings).data ?? [];
  const [sort] = useDateFields(source.index, source.runtime_mappings).dates;
  const isEmpty = (latest?.unique_key ?? namesIn(pivot ?? EMPTY_PIVOT)).length === 0;
  const [showsJson, setShowsJson] = useState(false);
  // A look at the other kind must not cost the work done on this one.
  const setAside = useRef<Partial<Draft>>({});

  function chooseKind(kind: string) {
    const kept = (setAside.current = { ...setAside.current, ...(pivot ? { pivot } : { latest }) });
    onChange({
      pivot: kind === 'pivot' ? (kept.pivot ?? EMPTY_PIVOT) : undefined,
      latest: kind === 'latest' ? (kept.latest ?? { unique_key: [], sort }) : undefined,
    });
  }

  return (
    <Stack>
      <ChoiceCards
        label="Kind of transform"
        value={latest ? 'latest' : 'pivot'}
        choices={KINDS}
        onChange={chooseKind}
      />
      <Stack columnWidth={440}>
        <Stack gap={16}>
          {isEmpty && <FirstRows {...{ draft, onChange }} />}
          {latest ? (
            <LatestForm
              value={latest}
              fields={fields}
              onChange={(value) => onChange({ latest: value })}
            />
          ) : (
            <PivotForm
              value={pivot ?? EMPTY_PIVOT}
              fields={fields}
              onChange={(value) => onChange({ pivot: value })}
            />
          )}
          <EuiSwitch
            compressed
            label="Edit as JSON"
            checked={showsJson}
            onChange={() => setShowsJson(!showsJson)}
          />
        </Stack>
        {showsJson && jsonEditor}
      </Stack>
      <Section title="Preview">
        {preview ?? (
          <EuiPanel color="subdued" paddingSize="l">
            <Note textAlign="center">
              Rows appear here as soon as you choose {latest ? 'a unique key' : 'a group'}.
            </Note>
          </EuiPanel>
        )}
      </Section>
    </Stack>
  );
}
