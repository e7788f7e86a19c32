import {
  EuiCheckableCard,
  EuiComboBox,
  EuiFormRow,
  EuiSelect,
  EuiSpacer,
  EuiText,
} from '@elastic/eui';
import React, { useMemo } from 'react';
import { CALENDAR_UNITS, parseDateInterval } from '../../../common/date_interval';
import { answerableIntervals } from '../../../common/rollup/intervals';
import { DATE_TYPES } from '../../../common/sources';
import { FieldPicker } from '../../components/field_picker';
import { FieldGrid, TextField } from '../../components/form_fields';
import { humanize } from '../../components/format';
import { withDates } from './draft';
import type { Groups } from './draft';
import { Section } from './step_layout';
import type { StepProps } from './step_layout';

type Dates = Groups['date_histogram'];

const EXAMPLES_SHOWN = 6;

const KINDS = [
  {
    isFixed: true,
    label: 'Fixed length',
    text: 'Always equally long, such as 15m or 1h. Charts can use any multiple, but not calendar weeks or months.',
    dates: { fixed_interval: '1h', calendar_interval: undefined },
  },
  {
    isFixed: false,
    label: 'Calendar unit',
    text: 'Follows the calendar, where months differ in length. Charts can use any larger unit, but no multiple such as 6h.',
    dates: { fixed_interval: undefined, calendar_interval: '1h' },
  },
];

function describeCharts(dates: Dates): string {
  const names = answerableIntervals(parseDateInterval(dates)).map(({ unit, text }) => unit ?? text);
  const more = dates.fixed_interval ? ' and so on' : '';
  return `Charts can show: ${names.slice(0, more ? EXAMPLES_SHOWN : undefined).join(', ')}${more}.`;
}

function IntervalField(props: {
  dates: Dates;
  error?: string;
  onChange(change: Partial<Dates>): void;
}) {
  const { dates, error, onChange } = props;
  const helpText = error ? undefined : describeCharts(dates);
  if (dates.calendar_interval === undefined) {
    return (
      <TextField
        label="Interval"
        value={dates.fixed_interval}
        error={error}
        helpText={helpText}
        onChange={(text = '') => onChange({ fixed_interval: text })}
      />
    );
  }
  const chosen = CALENDAR_UNITS.find(({ unit }) => unit === dates.calendar_interval);
  return (
    <EuiFormRow label="Interval" helpText={helpText} fullWidth>
      <EuiSelect
        fullWidth
        options={CALENDAR_UNITS.map(({ unit, text }) => ({ value: text, text: humanize(unit) }))}
        value={chosen?.text ?? dates.calendar_interval}
        onChange={({ target }) => onChange({ calendar_interval: target.value })}
      />
    </EuiFormRow>
  );
}

function ZoneField({
  value,
  error,
  onChange,
}: {
  value: string;
  error?: string;
  onChange(zone: string): void;
}) {
  const options = useMemo(
    () => [...new Set(['UTC', ...Intl.supportedValuesOf('timeZone')])].map((label) => ({ label })),
    [],
  );
  return (
    <EuiFormRow
      label="Time zone"
      helpText="Where a day begins. Searches must use the same zone."
      isInvalid={!!error}
      error={error}
      fullWidth
    >
      <EuiComboBox
        fullWidth
        aria-label="Time zone"
        isClearable={false}
        singleSelection={{ asPlainText: true }}
        options={options}
        selectedOptions={value ? [{ label: value }] : []}
        onChange={([option]) => onChange(option?.label ?? '')}
        onCreateOption={onChange}
      />
    </EuiFormRow>
  );
}

export function TimeStep({ draft, onChange, fields, errorOf }: StepProps) {
  const dates = draft.groups.date_histogram;
  const change = (next: Partial<Dates>) => onChange((current) => withDates(current, next));
  const isFixed = dates.calendar_interval === undefined;
  let intervalError: string | undefined;
  try {
    parseDateInterval(dates);
  } catch {
    intervalError = 'Give a whole number and one of d, h, m, s or ms, such as 15m.';
  }
  return (
    <Section
      title="Time buckets"
      description="Each row sums up one bucket. Choose the finest detail that you will ever want to chart."
    >
      <FieldGrid minWidth={340}>
        {KINDS.map((kind) => (
          <EuiCheckableCard
            key={kind.label}
            id={`interval-${kind.isFixed ? 'fixed' : 'calendar'}`}
            name="interval-kind"
            label={<strong>{kind.label}</strong>}
            checked={kind.isFixed === isFixed}
            onChange={() => change(kind.dates)}
          >
            <EuiText size="xs">{kind.text}</EuiText>
          </EuiCheckableCard>
        ))}
      </FieldGrid>
      <EuiSpacer />
      <FieldGrid minWidth={240}>
        <FieldPicker
          label="Time field"
          fields={fields}
          types={DATE_TYPES}
          value={dates.field}
          error={errorOf('groups.date_histogram.field')}
          onChange={(field = '') => change({ field })}
        />
        <IntervalField dates={dates} error={intervalError} onChange={change} />
        <ZoneField
          value={dates.time_zone}
          error={errorOf('groups.date_histogram.time_zone')}
          onChange={(time_zone) => change({ time_zone })}
        />
      </FieldGrid>
    </Section>
  );
}
