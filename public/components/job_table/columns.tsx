import { EuiBadge } from '@elastic/eui';
import React from 'react';
import { HealthIndicator, RUNNER_NAMES, StateBadge } from '../job_badges';
import { Subline } from '../text';
import type { JobColumn, JobSummary } from './types';

const WORST_FIRST = ['red', 'yellow', 'unknown', 'green'];

function Name({ job: { id, description, groups = [] } }: { job: JobSummary }) {
  return (
    <div style={{ minWidth: 0, overflowWrap: 'anywhere' }}>
      <strong style={{ fontWeight: 600, marginRight: 8 }}>{id}</strong>
      {groups.map((group) => (
        <EuiBadge key={group}>{group}</EuiBadge>
      ))}
      {description && <Subline text={description} />}
    </div>
  );
}

/** The columns of every job list, around those of its own kind. The id gets any room to spare. */
export const withCommonColumns = <Job extends JobSummary>(
  own: Array<JobColumn<Job>>,
): Array<JobColumn<Job>> => [
  {
    name: 'ID',
    width: own.every(({ width }) => width) ? undefined : '18%',
    render: (job) => <Name job={job} />,
    sortBy: ({ id }) => id,
  },
  {
    name: 'State',
    width: '96px',
    render: ({ state }) => <StateBadge state={state} />,
    sortBy: ({ state }) => state,
  },
  {
    name: 'Health',
    width: '11%',
    render: ({ health }) => <HealthIndicator health={health} />,
    sortBy: ({ health }) => WORST_FIRST.indexOf(health.status),
  },
  ...own,
  {
    name: 'Runner',
    width: '108px',
    render: ({ runner }) => RUNNER_NAMES[runner],
    sortBy: ({ runner }) => runner,
  },
];
