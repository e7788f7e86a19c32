import { EuiFieldSearch, EuiFlexGroup, EuiFlexItem, EuiSelect } from '@elastic/eui';
import React from 'react';
import { humanize } from '../format';
import { HEALTH_LOOKS } from '../job_badges';
import type { JobSummary } from './types';
import type { View } from './view';

interface FilterBarProps {
  jobs: JobSummary[];
  view: View;
  onChange(change: Partial<View>): void;
}

const distinct = (values: string[]) => [...new Set(values)].filter(Boolean).sort();

export function FilterBar({ jobs, view, onChange }: FilterBarProps) {
  const states = distinct([view.state, ...jobs.map(({ state }) => state)]);
  const groups = distinct([view.group, ...jobs.flatMap((job) => job.groups ?? [])]);
  const choices = {
    group: groups.map((value) => ({ value, text: value })),
    state: states.map((value) => ({ value, text: humanize(value) })),
    health: Object.entries(HEALTH_LOOKS).map(([value, { label }]) => ({ value, text: label })),
  };
  return (
    <EuiFlexGroup gutterSize="s">
      <EuiFlexItem>
        <EuiFieldSearch
          fullWidth
          aria-label="Search jobs"
          placeholder="Search by ID or description"
          value={view.q}
          onChange={(event) => onChange({ q: event.target.value })}
        />
      </EuiFlexItem>
      {(['group', 'state', 'health'] as const)
        .filter((name) => choices[name].length > 0)
        .map((name) => (
          <EuiFlexItem key={name} grow={false}>
            <EuiSelect
              aria-label={`Filter by ${name}`}
              options={[{ value: '', text: `Any ${name}` }, ...choices[name]]}
              value={view[name]}
              onChange={(event) => onChange({ [name]: event.target.value })}
            />
          </EuiFlexItem>
        ))}
    </EuiFlexGroup>
  );
}
