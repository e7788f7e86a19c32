import { EuiSpacer, EuiText } from '@elastic/eui';
import React, { useState } from 'react';
import { rollupUpdateSchema } from '../../../common/rollup/job_config';
import type { RollupConfig } from '../../../common/rollup/job_config';
import { findProblems } from '../../../common/schema';
import { useApi } from '../../api/client';
import { FormFlyout } from '../../components/form_flyout';
import { useHost } from '../../host';
import { jobPath, useRefreshJobs } from '../hooks';
import { problemWith } from '../problems';
import { RunFields } from '../run_fields';
import type { RunSettings } from '../run_fields';

export function EditFlyout({ job, onClose }: { job: RollupConfig; onClose(): void }) {
  const { api } = useApi();
  const { toasts } = useHost();
  const refresh = useRefreshJobs();
  const [changes, setChanges] = useState<Partial<RunSettings>>({});
  const { cron, page_size, repair_window, groups } = job;
  const settings = {
    cron,
    page_size,
    repair_window,
    delay: groups.date_histogram.delay,
    ...changes,
  };
  // Only what was touched is sent, so that someone else's edit of another option stays.
  const body = Object.fromEntries(
    Object.entries(changes).map(([name, value]) => [name, value ?? null]),
  );
  const problems = findProblems(rollupUpdateSchema, body);

  async function save() {
    await api.post(`${jobPath(job.id)}/_update`, { body });
    toasts.success(`Updated ${job.id}`);
    await refresh();
  }

  return (
    <FormFlyout
      title={`Edit ${job.id}`}
      canSave={problems.length === 0}
      save={save}
      onClose={onClose}
    >
      <RunFields
        value={settings}
        onChange={(change) => setChanges({ ...changes, ...change })}
        errorOf={(option) => problemWith(problems, option)}
      />
      <EuiSpacer />
      <EuiText size="s" color="subdued">
        Buckets, groups and metrics decide what the rows hold, so they cannot change. Clone the job
        to try others.
      </EuiText>
    </FormFlyout>
  );
}
