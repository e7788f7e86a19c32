import { EuiBasicTable, EuiButtonIcon, EuiSpacer } from '@elastic/eui';
import React, { useState } from 'react';
import { useApi } from '../../api/client';
import { NamesField, TextField } from '../../components/form_fields';
import { FormFlyout } from '../../components/form_flyout';
import { formatMinute } from '../../components/format';
import { ICON } from '../../components/icons';
import { useHost } from '../../host';
import { useJobNames } from '../jobs/hooks';
import { calendarPath, saveCalendar } from './calendar_api';
import type { CalendarWithEvents, EventDraft } from './calendar_api';
import { EventForm, toEvent } from './event_form';
import type { EventInput } from './event_form';

const BLANK: CalendarWithEvents = { calendar_id: '', job_ids: [], events: [] };

function EventTable({
  events,
  onRemove,
}: {
  events: EventDraft[];
  onRemove(event: EventDraft): void;
}) {
  const { timeZone, canWrite } = useHost();
  const time = (value: number) => formatMinute(value, timeZone);
  const removeButton = (event: EventDraft) => (
    <EuiButtonIcon
      iconType={ICON.cross}
      color="danger"
      isDisabled={!canWrite}
      aria-label={`Remove ${event.description}`}
      onClick={() => onRemove(event)}
    />
  );
  return (
    <EuiBasicTable<EventDraft>
      compressed
      tableCaption="Scheduled events"
      noItemsMessage="No events yet."
      items={events}
      columns={[
        { name: 'Event', field: 'description' },
        { name: 'Start', field: 'start_time', render: time },
        { name: 'End', field: 'end_time', render: time },
        { name: 'Remove', width: '70px', render: removeButton },
      ]}
    />
  );
}

export function CalendarEditor({
  calendar,
  onClose,
}: {
  calendar?: CalendarWithEvents;
  onClose(): void;
}) {
  const { api } = useApi();
  const { timeZone, canWrite } = useHost();
  const names = useJobNames();
  const [stored, setStored] = useState(calendar);
  const [draft, setDraft] = useState(calendar ?? BLANK);
  const [input, setInput] = useState<EventInput>({});
  const change = (fields: Partial<CalendarWithEvents>) => setDraft({ ...draft, ...fields });
  // An event that is filled in but not yet added is saved too; a half-filled one holds Save back.
  const pending = toEvent(input, timeZone);
  const isInputSettled = pending !== undefined || !Object.values(input).some(Boolean);

  async function save() {
    const { calendar_id, description, job_ids } = draft;
    const before = stored ?? { ...draft, events: [] };
    if (!stored) await api.put(calendarPath(calendar_id), { body: { description, job_ids } });
    setStored(before);
    const events = draft.events.concat(pending ?? []);
    await saveCalendar(api, before, { ...draft, events }, setStored);
  }

  return (
    <FormFlyout
      title={calendar?.calendar_id ?? 'New calendar'}
      canSave={draft.calendar_id !== '' && isInputSettled}
      save={save}
      onClose={onClose}
    >
      <TextField
        label="ID"
        isDisabled={!!stored}
        value={draft.calendar_id}
        onChange={(id = '') => change({ calendar_id: id })}
      />
      <TextField
        label="Description"
        isDisabled={!!stored}
        value={draft.description}
        onChange={(description) => change({ description })}
      />
      <NamesField
        isDisabled={!canWrite}
        label="Jobs and groups"
        helpText="Choose _all for every job."
        suggestions={['_all', ...names.groups, ...names.ids]}
        value={draft.job_ids}
        onChange={(job_ids) => change({ job_ids })}
      />
      <EuiSpacer />
      <EventTable
        events={draft.events}
        onRemove={(event) => change({ events: draft.events.filter((other) => other !== event) })}
      />
      <EuiSpacer />
      {canWrite && (
        <EventForm
          input={input}
          onChange={setInput}
          onAdd={(event) => {
            change({ events: [...draft.events, event] });
            setInput({});
          }}
        />
      )}
    </FormFlyout>
  );
}
