import { EuiComboBox } from '@elastic/eui';
import isEqual from 'lodash/isEqual';
import uniq from 'lodash/uniq';
import React, { memo } from 'react';
import { SECOND } from '../../../common/duration';
import { useStableCallback } from '../../components/use_stable_callback';
import { useResultJobs } from '../results/result_queries';

export const ALL_JOBS = { jobs: ['_all'] };

interface JobPickerProps {
  /** Job ids, groups or patterns. */
  names: string[];
  /** One job, and no groups. */
  single?: boolean;
  onChange(names: string[]): void;
}

const JobBox = memo(function JobBox({ names, single, onChange }: JobPickerProps) {
  // The page has often just asked the same.
  const { data, isLoading } = useResultJobs(ALL_JOBS, { staleTime: 2 * SECOND });
  const ids = data?.jobs.map(({ job_id }) => job_id) ?? [];
  const groups = single ? [] : uniq(data?.jobs.flatMap((job) => job.groups)).sort();
  const toOptions = (labels: string[]) => labels.map((label) => ({ label }));
  const grouped = [
    { label: 'Groups', key: ' groups', options: toOptions(groups) },
    { label: 'Jobs', key: ' jobs', options: toOptions(ids) },
  ];
  return (
    <div style={{ flex: '1 1 200px', minWidth: 0 }}>
      <EuiComboBox
        fullWidth
        aria-label={single ? 'Job' : 'Jobs'}
        prepend={single ? 'Job' : undefined}
        placeholder={single ? 'Choose a job' : 'All jobs'}
        singleSelection={single && { asPlainText: true }}
        isClearable={!single}
        isLoading={isLoading}
        options={groups.length > 0 ? grouped : toOptions(ids)}
        selectedOptions={toOptions(names)}
        onChange={(chosen) =>
          (chosen.length > 0 || !single) && onChange(chosen.map(({ label }) => label))
        }
      />
    </div>
  );
}, isEqual);

export function JobPicker({ onChange, ...shown }: JobPickerProps) {
  return <JobBox {...shown} onChange={useStableCallback(onChange)} />;
}
