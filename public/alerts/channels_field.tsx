import { EuiButton, EuiCheckbox, EuiHealth } from '@elastic/eui';
import { useMutation } from '@tanstack/react-query';
import xor from 'lodash/xor';
import React from 'react';
import type { ChannelsResponse, TestResponse } from '../../common/alerts/alert';
import { useApi } from '../api/client';
import { Stack } from '../components/form_fields';
import { ErrorCallout, QueryResult } from '../components/query_result';
import { SmallNote } from '../components/text';
import { useHost } from '../host';
import { useChannels } from './alert_api';
import { ChannelSetup } from './channel_setup';

interface ChannelsFieldProps {
  value: string[];
  onChange(names: string[]): void;
  /** What a test message calls the alert. */
  alertId?: string;
  error?: string;
}

export function ChannelsField({ value, onChange, alertId, error }: ChannelsFieldProps) {
  const { api } = useApi();
  const { canWrite } = useHost();
  const test = useMutation(() =>
    api.post<TestResponse>('/_alerts/_test', { body: { channels: value, alert_id: alertId } }),
  );

  function choices(configured: ChannelsResponse['channels']) {
    const gone = value
      .filter((name) => !configured.some((channel) => channel.name === name))
      .map((name) => ({ name, type: 'no longer configured', refusal: undefined }));
    const all = [...configured, ...gone];
    if (all.length === 0) return <ChannelSetup />;
    return (
      <Stack gap={8}>
        {all.map(({ name, type, refusal }) => (
          <div key={name}>
            <EuiCheckbox
              id={`channel-${name}`}
              label={`${name} (${type})`}
              checked={value.includes(name)}
              disabled={refusal !== undefined && !value.includes(name)}
              onChange={() => onChange(xor(value, [name]))}
            />
            {refusal && <SmallNote>{refusal}.</SmallNote>}
          </div>
        ))}
        {error && <SmallNote color="danger">{error}</SmallNote>}
        {canWrite && (
          <EuiButton
            size="s"
            isDisabled={value.length === 0}
            isLoading={test.isLoading}
            onClick={() => test.mutate()}
          >
            Send a test
          </EuiButton>
        )}
        {test.isError && <ErrorCallout title="Could not send a test" error={test.error} />}
        {test.data?.results.map(({ channel, sent, reason }) => (
          <EuiHealth key={`result ${channel}`} role="status" color={sent ? 'success' : 'danger'}>
            {sent ? `Sent to ${channel}` : `Not sent to ${channel}: ${reason}`}
          </EuiHealth>
        ))}
      </Stack>
    );
  }
  return (
    <QueryResult query={useChannels()} subject="the channels" height={64}>
      {choices}
    </QueryResult>
  );
}
