import { EuiFieldNumber, EuiSwitch } from '@elastic/eui';
import omit from 'lodash/omit';
import union from 'lodash/union';
import React, { useState } from 'react';
import { alertSchema } from '../../common/alerts/alert';
import type { AlertInput } from '../../common/alerts/alert';
import type { Problem } from '../../common/errors';
import { findProblems, jobIdSchema } from '../../common/schema';
import { useApi } from '../api/client';
import { FieldGrid, FormRow, NamesField, Stack, TextField } from '../components/form_fields';
import { FormFlyout } from '../components/form_flyout';
import { HealthIssues } from '../components/job_details';
import { problemAt, problemsOfRefusal } from '../components/problems';
import { Section } from '../components/text';
import { alertPath, useJobSuggestions } from './alert_api';
import type { ListedAlert } from './alert_api';
import { ChannelsField } from './channels_field';
import { FiltersField } from './filters_field';
import { HistoryPreview } from './history_preview';

const DEFAULTS = alertSchema.parse({ jobs: ['*'], channels: ['any'] });

type Draft = AlertInput & { id?: string };

interface AlertEditorProps {
  alert?: ListedAlert;
  /** For a new alert: the job that it begins with, and is named after. */
  jobId?: string;
  onClose(): void;
}

function firstDraft({ alert, jobId }: AlertEditorProps): Draft {
  if (alert) return omit(alert, 'saved_at', 'author', 'status');
  return { ...DEFAULTS, id: jobId, jobs: jobId ? [jobId] : [], channels: [] };
}

export function AlertEditor(props: AlertEditorProps) {
  const { alert, onClose } = props;
  const { api } = useApi();
  const [draft, setDraft] = useState(() => firstDraft(props));
  const [refused, setRefused] = useState<Problem[]>([]);
  const suggestions = useJobSuggestions();
  const { id, ...body } = draft;
  const own = findProblems(alertSchema.extend({ id: jobIdSchema }), { id, ...body });
  // What has not been filled in yet is no mistake, until it is emptied or Save is pressed.
  const [touched, setTouched] = useState<string[]>([]);
  const change = (fields: Partial<Draft>) => {
    setDraft({ ...draft, ...fields });
    setTouched(union(touched, Object.keys(fields)));
    setRefused([]);
  };
  const bind = <Key extends keyof Draft>(key: Key) => {
    const value = draft[key];
    return {
      value,
      error: problemAt(touched.includes(key) ? [...own, ...refused] : refused, key),
      onChange: (changed: Draft[Key]) => change({ [key]: changed }),
    };
  };
  async function save() {
    setTouched(['id', ...Object.keys(draft)]);
    if (own.length > 0) throw new Error('Correct the fields that are marked.');
    if (!draft.incidents && !draft.job_health) throw new Error('Choose something to report.');
    await api.put(alertPath(id ?? ''), { body, query: { create: !alert } });
  }
  const toggle = (key: 'incidents' | 'job_health' | 'enabled', label: string) => (
    <EuiSwitch
      label={label}
      checked={!!draft[key]}
      onChange={() => change({ [key]: !draft[key] })}
    />
  );
  const duration = (key: 'min_duration' | 'group_wait' | 'unhealthy_after') => ({
    ...bind(key),
    placeholder: DEFAULTS[key],
  });

  return (
    <FormFlyout
      title={alert ? `Alert ${alert.id}` : 'New alert'}
      save={save}
      onRefused={(error) => setRefused(problemsOfRefusal(error))}
      onClose={onClose}
    >
      <Stack>
        {alert?.status.health.issues && <HealthIssues health={alert.status.health} />}
        <Stack gap={16}>
          <FieldGrid>
            <TextField label="Alert ID" isDisabled={!!alert} {...bind('id')} />
            <TextField label="Description" {...bind('description')} />
          </FieldGrid>
          <NamesField
            label="Jobs"
            helpText="IDs, groups, or patterns such as web-*. The alert sees only jobs that you may read."
            suggestions={suggestions}
            {...bind('jobs')}
          />
        </Stack>
        <Section title="Send to">
          <ChannelsField {...bind('channels')} alertId={jobIdSchema.safeParse(id).data} />
        </Section>
        <Section title="What to report">
          <Stack gap={16}>
            {toggle('incidents', 'Incidents')}
            {draft.incidents && (
              <Stack gap={12}>
                <FieldGrid minWidth={180}>
                  <FormRow
                    label="Least score"
                    helpText="75 is critical, 50 major."
                    error={bind('min_score').error}
                  >
                    <EuiFieldNumber
                      min={0}
                      max={100}
                      placeholder={String(DEFAULTS.min_score)}
                      value={draft.min_score ?? ''}
                      onChange={({ target }) =>
                        change({ min_score: target.value ? Number(target.value) : undefined })
                      }
                    />
                  </FormRow>
                  <TextField
                    label="Least duration"
                    helpText="Shorter incidents stay quiet."
                    {...duration('min_duration')}
                  />
                  <TextField
                    label="Grouping wait"
                    helpText="For more to join a message."
                    {...duration('group_wait')}
                  />
                </FieldGrid>
                <FiltersField {...bind('filters')} value={draft.filters ?? []} />
                <HistoryPreview draft={body} />
              </Stack>
            )}
            {toggle('job_health', 'Jobs that fail, stall or are without data')}
            {draft.job_health && (
              <TextField
                label="Unhealthy after"
                helpText="How long a job may go without progress or data. Rollup jobs and transforms count too."
                {...duration('unhealthy_after')}
              />
            )}
          </Stack>
        </Section>
        {alert && toggle('enabled', 'In force. Turning it off closes what it has opened')}
      </Stack>
    </FormFlyout>
  );
}
