import { EuiComboBox, EuiFormRow } from '@elastic/eui';
import type { EuiComboBoxOptionOption } from '@elastic/eui';
import React from 'react';
import { messageOf } from '../../common/errors';
import { splitExpression } from '../../common/id_patterns';
import { useDataViews, useSources } from '../api/cluster_hooks';
import type { DataViewSummary } from '../ports';
import { countOf } from './format';

const NAMES_SHOWN = 5;

type Option = EuiComboBoxOptionOption<DataViewSummary>;

interface SourcePickerProps {
  /** Index names or patterns. */
  value: string[];
  /** A chosen data view also brings its time field and runtime fields. */
  onChange(index: string[], dataView?: DataViewSummary): void;
  label?: string;
  error?: string;
}

function describeMatches(names: string[]): string {
  const more = names.length > NAMES_SHOWN ? ` and ${names.length - NAMES_SHOWN} more` : '';
  const shown = names.slice(0, NAMES_SHOWN).join(', ');
  return `Matches ${countOf(names.length, 'source')}: ${shown}${more}`;
}

export function SourcePicker(props: SourcePickerProps) {
  const { value, onChange, label = 'Source' } = props;
  const all = useSources();
  const matching = useSources(value.join(','));
  const dataViews = useDataViews().data ?? [];
  const groups: Option[] = [
    {
      label: 'Data views',
      options: dataViews.map((view) => ({ key: `view ${view.id}`, label: view.name, value: view })),
    },
    {
      label: 'Indices, aliases and data streams',
      options: (all.data ?? [])
        .filter(({ name }) => !name.startsWith('.'))
        .map(({ name }) => ({ key: name, label: name })),
    },
  ];

  function choose(options: Option[]) {
    const view = options.find((option) => option.value)?.value;
    onChange(view ? splitExpression(view.title) : options.map((option) => option.label), view);
  }

  const names = matching.data?.map(({ name }) => name);
  const failure = matching.error ?? all.error;
  const error = failure
    ? messageOf(failure)
    : names?.length === 0
      ? 'No index matches.'
      : props.error;
  return (
    <EuiFormRow
      label={label}
      fullWidth
      isInvalid={!!error}
      error={error}
      helpText={names?.length ? describeMatches(names) : 'Choose one, or type a pattern: logs-*'}
    >
      <EuiComboBox<DataViewSummary>
        fullWidth
        aria-label={label}
        isLoading={all.isLoading}
        isInvalid={!!error}
        options={groups.filter(({ options }) => options?.length)}
        selectedOptions={value.map((name) => ({ key: name, label: name }))}
        onChange={choose}
        onCreateOption={(text) => onChange([...new Set([...value, ...splitExpression(text)])])}
        customOptionText="Use the pattern {searchValue}"
      />
    </EuiFormRow>
  );
}
