import React from 'react';
import { useApi } from '../../api/client';
import { formatNumber } from '../../components/format';
import { ItemList } from '../../components/item_list';
import { calendarPath, useCalendars } from './calendar_api';
import type { CalendarWithEvents } from './calendar_api';
import { CalendarEditor } from './calendar_editor';

const describeJobs = ({ job_ids }: CalendarWithEvents) =>
  job_ids.includes('_all') ? 'Every job' : job_ids.join(', ') || 'No job';

export function CalendarsPage() {
  const { api } = useApi();
  return (
    <ItemList<CalendarWithEvents>
      title="Anomaly detection"
      noun="calendar"
      purpose="A calendar lists planned events, such as maintenance, during which jobs neither report nor learn."
      query={useCalendars()}
      nameOf={({ calendar_id }) => calendar_id}
      columns={[
        { name: 'Description', render: ({ description }) => description },
        { name: 'Applies to', render: describeJobs },
        { name: 'Events', render: ({ events }) => formatNumber(events.length) },
      ]}
      deleteWarning="Its events are deleted, and jobs will report anomalies during them."
      remove={({ calendar_id }) => api.delete(calendarPath(calendar_id))}
      editor={{
        render: (calendar, close) => <CalendarEditor calendar={calendar} onClose={close} />,
      }}
    />
  );
}
