import { EuiFieldNumber, EuiSwitch } from '@elastic/eui';
import React from 'react';
import { DATE_TYPES, hasType } from '../../../common/sources';
import type { SourceField } from '../../../common/sources';
import { useFields } from '../../api/cluster_hooks';
import { FieldPicker } from '../../components/field_picker';
import { FieldGrid, FormRow, Stack, TextField } from '../../components/form_fields';
import { problemAt } from '../../components/problems';
import type { Draft, DraftProps } from './draft';

const DEFAULT_MAX_AGE = '30d';

/** The dates that rows will hold. */
function rowDates({ pivot }: Draft, fields: SourceField[]): SourceField[] {
  const dates = fields.filter((field) => hasType(field, DATE_TYPES));
  if (!pivot) return dates;
  return Object.entries({ ...pivot.aggregations, ...pivot.group_by })
    .filter(([, { date_histogram, terms, min, max }]) => {
      const field = (max ?? min ?? terms)?.field;
      return date_histogram || dates.some(({ name }) => name === field);
    })
    .map(([name]) => ({ name, types: ['date'], aggregatable: true }));
}

export function Retention({ draft, onChange, problems }: DraftProps) {
  const fields = useFields(draft.source.index, draft.source.runtime_mappings).data ?? [];
  const dates = rowDates(draft, fields);
  const policy = draft.retention_policy;
  const setTime = (change: object) =>
    onChange({ retention_policy: { ...policy, time: { ...policy?.time, ...change } } });
  const toggle = () =>
    policy
      ? onChange({ retention_policy: undefined })
      : setTime({ field: dates[0]?.name, max_age: DEFAULT_MAX_AGE });
  const isPossible = dates.length > 0 || policy !== undefined;
  return (
    <Stack gap={16}>
      <EuiSwitch
        label={
          isPossible
            ? 'Delete rows that are too old'
            : 'Delete rows that are too old (the rows need a date for this)'
        }
        checked={policy !== undefined}
        disabled={!isPossible}
        onChange={toggle}
      />
      {policy && (
        <FieldGrid minWidth={240}>
          <FieldPicker
            label="Date of a row"
            fields={dates}
            value={policy.time.field}
            onChange={(field) => setTime({ field })}
            error={problemAt(problems, 'retention_policy.time.field')}
          />
          <TextField
            label="Maximum age"
            value={policy.time.max_age}
            onChange={(max_age) => setTime({ max_age })}
            error={problemAt(problems, 'retention_policy.time.max_age')}
          />
        </FieldGrid>
      )}
    </Stack>
  );
}

const LIMITS = [
  {
    name: 'docs_per_second',
    label: 'Documents per second',
    placeholder: 'No limit',
    helpText: 'Slows the transform down to spare the cluster.',
  },
  {
    name: 'max_page_search_size',
    label: 'Rows per page',
    placeholder: 'Automatic',
    helpText: 'Smaller pages need less memory.',
  },
];

export function Limits({ draft, onChange, problems }: DraftProps) {
  return (
    <FieldGrid minWidth={240}>
      {LIMITS.map(({ name, label, placeholder, helpText }) => {
        const error = problemAt(problems, `settings.${name}`);
        const set = (text: string) =>
          onChange({ settings: { ...draft.settings, [name]: text ? Number(text) : undefined } });
        return (
          <FormRow key={name} {...{ label, helpText, error }}>
            <EuiFieldNumber
              fullWidth
              step="any"
              placeholder={placeholder}
              isInvalid={!!error}
              value={String(draft.settings?.[name] ?? '')}
              onChange={({ target }) => set(target.value)}
            />
          </FormRow>
        );
      })}
    </FieldGrid>
  );
}
