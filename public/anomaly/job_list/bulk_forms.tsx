import { EuiSpacer, EuiText } from '@elastic/eui';
import React, { useState } from 'react';
import { findProblems, jobIdSchema } from '../../../common/schema';
import { useApi } from '../../api/client';
import { FieldGrid, NamesField, TextField } from '../../components/form_fields';
import { FormFlyout } from '../../components/form_flyout';
import { countOf } from '../../components/format';
import type { BulkFormProps } from '../../components/job_table';
import { useJobNames } from '../jobs/hooks';
import { jobPath } from '../jobs/operations';
import { OptionField } from '../jobs/option_field';
import { OPTIONS } from '../jobs/option_specs';
import { optionAt, withOption } from '../jobs/options';
import { portableConfig } from '../jobs/portable_config';
import type { JobRow } from './job_row';
import { editableOptions } from './job_update';
import { saveJob } from './save_job';

const SHARED_OPTIONS = [
  OPTIONS.memoryLimit,
  OPTIONS.resultsRetention,
  OPTIONS.snapshotRetention,
  OPTIONS.queryDelay,
  OPTIONS.frequency,
].map((spec) => ({ ...spec, fallback: 'Unchanged', help: undefined }));

/** Changes the options that are filled in, and leaves each job's others as they are. */
export function BulkEditForm({ jobs, onSubmit, onClose }: BulkFormProps<JobRow>) {
  const { api } = useApi();
  const { groups } = useJobNames();
  const [added, setAdded] = useState<string[]>([]);
  const [removed, setRemoved] = useState<string[]>([]);
  const [options, setOptions] = useState({});
  const given = SHARED_OPTIONS.filter(({ path }) => optionAt(options, path) !== undefined);

  function edit(row: JobRow) {
    const original = editableOptions(row.job);
    const kept = (row.groups ?? []).filter((group) => !removed.includes(group));
    const regrouped =
      added.length + removed.length > 0
        ? { ...original, groups: [...new Set([...kept, ...added])] }
        : original;
    const edited = given.reduce(
      (config, { path }) => withOption(config, path, optionAt(options, path)),
      regrouped,
    );
    return saveJob(api, row, original, edited);
  }
  return (
    <FormFlyout
      title={`Edit ${countOf(jobs.length, 'job')}`}
      canSave={given.length + added.length + removed.length > 0}
      save={() => onSubmit(edit)}
      onClose={onClose}
    >
      <FieldGrid>
        <NamesField label="Add to groups" suggestions={groups} value={added} onChange={setAdded} />
        <NamesField
          label="Remove from groups"
          suggestions={jobs.flatMap((job) => job.groups ?? [])}
          value={removed}
          onChange={setRemoved}
        />
        {SHARED_OPTIONS.map((spec) => (
          <OptionField key={spec.path} spec={spec} config={options} onChange={setOptions} />
        ))}
      </FieldGrid>
    </FormFlyout>
  );
}

export function BulkCloneForm({ jobs, onSubmit, onClose }: BulkFormProps<JobRow>) {
  const { api } = useApi();
  const [suffix = '', setSuffix] = useState<string | undefined>('-copy');
  const example = `${jobs[0]?.id}${suffix}`;
  const [problem] = findProblems(jobIdSchema, example);
  const clone = ({ id, job }: JobRow) =>
    api.put(jobPath(id + suffix), { body: portableConfig(job) });
  return (
    <FormFlyout
      title={`Clone ${countOf(jobs.length, 'job')}`}
      verb="Clone"
      canSave={suffix !== '' && !problem}
      save={() => onSubmit(clone)}
      onClose={onClose}
    >
      <EuiText size="s">
        Each copy has the same settings, and is not started. To change a job as you clone it, clone
        it alone.
      </EuiText>
      <EuiSpacer size="m" />
      <TextField
        label="End each ID with"
        helpText={`Such as ${example}.`}
        error={problem && `The ID ${problem.detail}.`}
        value={suffix}
        onChange={setSuffix}
      />
    </FormFlyout>
  );
}
