import React from 'react';
import { DEFAULT_DELAY, DEFAULT_FREQUENCY } from '../../common/transform/config';
import { FactList } from '../components/job_details';
import { describeCron } from '../components/schedule_editor';
import type { Draft } from './form/draft';

function describeRuns({ sync, schedule, frequency = DEFAULT_FREQUENCY }: Draft): string {
  if (sync) return `Continuously, checking every ${frequency}`;
  return schedule ? `${describeCron(schedule.cron)} (UTC)` : 'Once';
}

/** A definition in plain words. */
export function Summary({ draft }: { draft: Draft }) {
  const { source, dest, pivot, latest, sync, retention_policy: retention, reconcile } = draft;
  const isFiltered = source.query !== undefined && !('match_all' in source.query);
  return (
    <FactList
      facts={[
        ['Source', source.index.join(', ') + (isFiltered ? ' (filtered)' : '')],
        ['Destination', dest?.index],
        [
          'One row for each',
          (pivot ? Object.keys(pivot.group_by) : latest?.unique_key)?.join(', '),
        ],
        ['Aggregations', pivot && Object.keys(pivot.aggregations).join(', ')],
        ['Latest by', latest?.sort],
        ['Runs', describeRuns(draft)],
        [
          'Synced on',
          sync && `${sync.time.field}, with a delay of ${sync.time.delay ?? DEFAULT_DELAY}`,
        ],
        ['Repairs', reconcile && `${describeCron(reconcile.cron)} (UTC)`],
        ['Retention', retention && `${retention.time.max_age}, by ${retention.time.field}`],
        ['Ingest pipeline', dest?.pipeline],
      ]}
    />
  );
}
