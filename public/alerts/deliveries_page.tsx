import { EuiBasicTable, EuiHealth, EuiLink, EuiSpacer } from '@elastic/eui';
import type { Criteria } from '@elastic/eui';
import React from 'react';
import * as z from 'zod';
import { DELIVERY_STATES } from '../../common/alerts/alert';
import type { Delivery } from '../../common/alerts/alert';
import { FieldGrid, SelectField } from '../components/form_fields';
import { countOf, formatTime, humanize } from '../components/format';
import { ManualLink } from '../components/manual_link';
import { Page } from '../components/page';
import { QueryResult } from '../components/query_result';
import { SmallNote } from '../components/text';
import { useLink } from '../components/use_link';
import { useUrlState } from '../components/use_url_state';
import { useHost } from '../host';
import { useAlerts, useDeliveries } from './alert_api';

const PAGE_SIZE = 25;

const LOOKS = {
  pending: { color: 'warning', label: 'Waiting' },
  sent: { color: 'success', label: 'Sent' },
  failed: { color: 'danger', label: 'Failed' },
};

const viewSchema = z.object({
  alert: z.string().optional(),
  state: z.enum(DELIVERY_STATES).optional(),
  page: z.int().nonnegative().default(0),
});

function Outcome({ state, attempts, reason, next_attempt_at: next }: Delivery) {
  const { timeZone } = useHost();
  const { color, label } = LOOKS[state];
  return (
    <div style={{ minWidth: 0, overflowWrap: 'anywhere' }}>
      <EuiHealth color={color}>
        {label}
        {attempts > 1 && ` after ${countOf(attempts, 'attempt')}`}
      </EuiHealth>
      {reason && (
        <SmallNote>
          {reason} <ManualLink to="channels#failures">About failures</ManualLink>
        </SmallNote>
      )}
      {next && <SmallNote>Next attempt at {formatTime(next, timeZone, 'HH:mm:ss')}</SmallNote>}
    </div>
  );
}

export function DeliveriesPage() {
  const { timeZone } = useHost();
  const link = useLink();
  const [{ alert, state, page }, setView] = useUrlState(viewSchema);
  const ids = useAlerts().data?.map(({ id }) => id) ?? [];
  const query = useDeliveries(alert, { state, from: page * PAGE_SIZE, size: PAGE_SIZE });
  return (
    <Page title="Alerts">
      <FieldGrid>
        <SelectField
          label="Alert"
          value={alert}
          choices={[
            { value: undefined, text: 'All' },
            ...ids.map((id) => ({ value: id, text: id })),
          ]}
          onChange={(chosen) => setView({ alert: chosen, page: 0 })}
        />
        <SelectField
          label="Outcome"
          value={state}
          choices={[
            { value: undefined, text: 'All' },
            ...DELIVERY_STATES.map((value) => ({ value, text: LOOKS[value].label })),
          ]}
          onChange={(chosen) => setView({ state: chosen, page: 0 })}
        />
      </FieldGrid>
      <EuiSpacer size="m" />
      <QueryResult query={query} subject="the deliveries">
        {({ count, deliveries }) => (
          <EuiBasicTable<Delivery>
            tableCaption="Deliveries"
            noItemsMessage={
              alert || state ? (
                'No delivery matches.'
              ) : (
                <>
                  Nothing has been sent yet.{' '}
                  <ManualLink to="troubleshooting#an-alert-sent-nothing">
                    Expected something?
                  </ManualLink>
                </>
              )
            }
            items={deliveries}
            columns={[
              {
                name: 'Raised',
                field: 'timestamp',
                width: '170px',
                render: (time: number) => formatTime(time, timeZone),
              },
              { name: 'Alert', field: 'alert_id', width: '12%' },
              { name: 'Event', field: 'event', width: '120px', render: humanize },
              {
                name: 'Message',
                render: ({ summary, path }: Delivery) => (
                  <EuiLink color="text" style={{ fontWeight: 'normal' }} {...link(path)}>
                    {summary}
                  </EuiLink>
                ),
              },
              { name: 'Channel', field: 'channel', width: '10%' },
              { name: 'Outcome', width: '20%', render: (one: Delivery) => <Outcome {...one} /> },
            ]}
            pagination={
              count > PAGE_SIZE || page > 0
                ? {
                    pageIndex: page,
                    pageSize: PAGE_SIZE,
                    totalItemCount: count,
                    showPerPageOptions: false,
                  }
                : undefined
            }
            onChange={(to: Criteria<Delivery>) => setView({ page: to.page?.index ?? 0 })}
          />
        )}
      </QueryResult>
    </Page>
  );
}
