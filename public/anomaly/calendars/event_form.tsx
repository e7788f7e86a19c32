import { EuiButton, EuiFormRow, EuiPanel, EuiSpacer } from '@elastic/eui';
import { DateTime } from 'luxon';
import React from 'react';
import type { ScheduledEvent } from '../../../common/anomaly/rules';
import { DateTimeInput } from '../../components/date_time_input';
import { FieldGrid, TextField } from '../../components/form_fields';
import { useHost } from '../../host';

export interface EventInput {
  description?: string;
  start?: string;
  end?: string;
}

const instantOf = (text: string | undefined, zone: string) =>
  DateTime.fromISO(text ?? '', { zone }).toMillis();

/** The event, once the input is whole and in order. */
export function toEvent({ description, start, end }: EventInput, zone: string) {
  const [start_time, end_time] = [instantOf(start, zone), instantOf(end, zone)];
  return description && start_time < end_time ? { description, start_time, end_time } : undefined;
}

interface EventFormProps {
  input: EventInput;
  onChange(input: EventInput): void;
  onAdd(event: ScheduledEvent): void;
}

export function EventForm({ input, onChange, onAdd }: EventFormProps) {
  const { timeZone } = useHost();
  const event = toEvent(input, timeZone);
  const isBackwards = instantOf(input.start, timeZone) >= instantOf(input.end, timeZone);
  const timeField = (name: 'start' | 'end', label: string, isInvalid = false) => (
    <EuiFormRow
      label={label}
      helpText={timeZone}
      isInvalid={isInvalid}
      error={
        (input.start ?? '') < (input.end ?? '')
          ? 'The clocks skip the start time, which puts it after this.'
          : 'Must be after the start.'
      }
    >
      <DateTimeInput
        isInvalid={isInvalid}
        value={input[name] ?? ''}
        onChange={({ target }) => onChange({ ...input, [name]: target.value })}
      />
    </EuiFormRow>
  );
  return (
    <EuiPanel hasBorder>
      <TextField
        label="New event"
        placeholder="Such as: database maintenance"
        value={input.description}
        onChange={(description) => onChange({ ...input, description })}
      />
      <EuiSpacer size="m" />
      <FieldGrid minWidth={220}>
        {timeField('start', 'Start')}
        {timeField('end', 'End', isBackwards)}
      </FieldGrid>
      <EuiSpacer size="s" />
      <EuiButton size="s" isDisabled={!event} onClick={() => event && onAdd(event)}>
        Add event
      </EuiButton>
    </EuiPanel>
  );
}
