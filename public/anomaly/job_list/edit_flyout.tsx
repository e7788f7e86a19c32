import { EuiAccordion, EuiSpacer } from '@elastic/eui';
import React, { useState } from 'react';
import { useApi } from '../../api/client';
import { FieldGrid } from '../../components/form_fields';
import { FormFlyout } from '../../components/form_flyout';
import { JsonEditor } from '../../components/json_editor';
import { useHost } from '../../host';
import { useRefreshJobs } from '../jobs/hooks';
import { OptionField } from '../jobs/option_field';
import { OPTIONS } from '../jobs/option_specs';
import type { JobRow } from './job_row';
import { editableOptions } from './job_update';
import { saveJob } from './save_job';

const JOB_FIELDS = [
  OPTIONS.description,
  OPTIONS.groups,
  OPTIONS.memoryLimit,
  OPTIONS.resultsRetention,
  OPTIONS.snapshotRetention,
  OPTIONS.modelPlot,
];
const DATAFEED_FIELDS = [OPTIONS.queryDelay, OPTIONS.frequency];

export function EditFlyout({ row, onClose }: { row: JobRow; onClose(): void }) {
  const { api } = useApi();
  const { toasts } = useHost();
  const refreshJobs = useRefreshJobs();
  const [original] = useState(() => editableOptions(row.job));
  const [config, setConfig] = useState(original);
  const [isJsonValid, setJsonValid] = useState(true);
  const { datafeed_stats: feed } = row;

  async function save() {
    await saveJob(api, row, original, config);
    await refreshJobs();
    toasts.success(`Saved ${row.id}`);
  }

  return (
    <FormFlyout title={`Edit ${row.id}`} canSave={isJsonValid} save={save} onClose={onClose}>
      <FieldGrid>
        {[...JOB_FIELDS, ...(feed ? DATAFEED_FIELDS : [])].map((spec) => (
          <OptionField key={spec.path} spec={spec} config={config} onChange={setConfig} />
        ))}
      </FieldGrid>
      <EuiSpacer />
      <EuiAccordion id="edit-json" buttonContent="Rules, query and other options" paddingSize="s">
        <JsonEditor
          label="Options as JSON"
          helpText="To change detectors or the bucket span, clone the job."
          rows={20}
          value={config}
          onChange={setConfig}
          onValidityChange={setJsonValid}
        />
      </EuiAccordion>
    </FormFlyout>
  );
}
