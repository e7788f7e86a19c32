import { EuiPanel, EuiText } from '@elastic/eui';
import pick from 'lodash/pick';
import React from 'react';
import { previewSchema } from '../../common/alerts/alert';
import type { AlertInput, AlertPreview } from '../../common/alerts/alert';
import { Stack } from '../components/form_fields';
import { countOf, formatMinute } from '../components/format';
import { QueryResult } from '../components/query_result';
import { Note, SmallNote } from '../components/text';
import { useDebounced } from '../components/use_debounced';
import { useHost } from '../host';
import { usePreview } from './alert_api';

function Figures({ preview }: { preview: AlertPreview }) {
  const { timeZone } = useHost();
  const { jobs, messages, opened, incident_count, examples, truncated } = preview;
  if (jobs.length === 0) return <Note>No anomaly job matches yet, so there is no history.</Note>;
  const history = `the history of ${jobs.length === 1 ? jobs[0] : countOf(jobs.length, 'job')}`;
  return (
    <Stack gap={8}>
      <EuiText size="s" role="status">
        Over {history}, this alert would have sent {truncated && 'at least '}
        <strong>{countOf(messages, 'message')}</strong>
        {messages === 0
          ? '.'
          : `: ${opened} to open and ${messages - opened} to resolve, for ${countOf(incident_count, 'incident')}. Each may also have escalated once.`}
      </EuiText>
      {examples.map(({ start, summary }) => (
        <SmallNote key={start + summary} style={{ overflowWrap: 'anywhere' }}>
          {formatMinute(start, timeZone)} · {summary}
        </SmallNote>
      ))}
    </Stack>
  );
}

/** How many messages the alert would have sent, as the form changes. */
export function HistoryPreview({ draft }: { draft: AlertInput }) {
  const rules = pick(draft, 'jobs', 'min_score', 'min_duration', 'group_wait', 'filters');
  const body = useDebounced(previewSchema.safeParse(rules).success ? rules : undefined);
  const query = usePreview(body);
  return (
    <EuiPanel color="subdued" paddingSize="m">
      {body ? (
        <QueryResult query={query} subject="the history" height={24}>
          {(preview) => <Figures preview={preview} />}
        </QueryResult>
      ) : (
        <Note>Complete the fields above to see how many messages this would have sent.</Note>
      )}
    </EuiPanel>
  );
}
