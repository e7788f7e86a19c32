import React, { useEffect } from 'react';
import { rolledUntil } from '../../../common/rollup/progress';
import type { JsonObject } from '../../../common/json';
import { timeFieldOf } from '../../../common/rollup/job_config';
import { JOB_ID_FIELD, rowField } from '../../../common/rollup/row_fields';
import { useSearch } from '../../api/cluster_hooks';
import {
  formatMinute,
  formatNumber,
  formatTime,
  formatValue,
  humanize,
} from '../../components/format';
import { FactList, JobDetails, JobMessagesTable } from '../../components/job_details';
import { JsonView } from '../../components/json_editor';
import { QueryResult } from '../../components/query_result';
import { Note } from '../../components/text';
import { useHost } from '../../host';
import { jobPath, useRetentionPreview, useRollupJobs } from '../hooks';
import { factsOf } from '../job_facts';
import { RowsTable } from '../rows_table';
import { describeHeld, describeRawData, isTierOver } from './data_lifetime';
import { isBuiltIn } from './job_row';
import type { JobRow } from './job_row';

const LATEST_ROWS = 100;

function Settings({ row }: { row: JobRow }) {
  const { timeZone } = useHost();
  const all = useRollupJobs().data ?? [];
  const retention = useRetentionPreview(row, row.config.retention).data;
  const time = (value: number) => formatMinute(value, timeZone);
  const { expired_until } = row.status;
  const tiers = all.filter((job) => isTierOver(job, row)).map(({ config }) => config.id);
  const expired = [
    expired_until !== undefined && `Deleted up to ${time(expired_until)}.`,
    retention && describeHeld(retention),
  ].filter(Boolean);
  return (
    <FactList
      facts={[
        ...factsOf(row.config),
        ['Old rows', expired.join(' ') || undefined],
        ['Tiers above', tiers.join(', ') || undefined],
        ['Raw data', describeRawData(row, all, time)],
      ]}
    />
  );
}

function Checkpoint({ row }: { row: JobRow }) {
  const { timeZone } = useHost();
  const { next_run_at, checked_at, current_position = {}, percent_complete } = row.status;
  const time = (value?: number) => (value === undefined ? value : formatTime(value, timeZone));
  const groups = Object.entries(current_position)
    .filter(([name]) => !name.endsWith('.date_histogram'))
    .map(([name, value]) => `${name.replace(/\.\w+$/, '')}: ${formatValue(value)}`);
  return (
    <FactList
      facts={[
        ['Rolled up to', time(rolledUntil(row)) ?? 'Nothing yet'],
        ['Last row', groups.length > 0 ? groups.join(', ') : undefined],
        ['This run', percent_complete === undefined ? undefined : `${percent_complete}% done`],
        ['Next run', time(next_run_at) ?? 'None scheduled'],
        ['Last look for late data', isBuiltIn(row) ? (time(checked_at) ?? 'Not yet') : undefined],
      ]}
    />
  );
}

function Statistics({ row: { stats } }: { row: JobRow }) {
  const facts = Object.entries(stats).map(([name, value]: [string, number]): [string, string] => [
    humanize(name.replace(/_in_ms$/, '')),
    `${formatNumber(value)}${name.endsWith('_in_ms') ? ' ms' : ''}`,
  ]);
  return <FactList facts={facts} />;
}

function LatestRows({ row: { config, stats } }: { row: JobRow }) {
  const timestamp = rowField.timestamp(timeFieldOf(config));
  const search = useSearch([config.rollup_index], {
    size: LATEST_ROWS,
    track_total_hits: false,
    query: { term: { [JOB_ID_FIELD]: config.id } },
    sort: [{ [timestamp]: { order: 'desc', unmapped_type: 'date' } }],
  });
  const { refetch } = search;
  useEffect(() => void refetch({ cancelRefetch: false }), [refetch, stats.rollups_indexed]);
  return (
    <QueryResult query={search} subject="the rows">
      {({ hits: { hits } }) =>
        hits.length === 0 ? (
          <Note>The job has written no rows yet.</Note>
        ) : (
          <RowsTable
            caption={`Latest rows of ${config.id}`}
            job={config}
            rows={hits.map(({ _source }) => _source as JsonObject)}
          />
        )
      }
    </QueryResult>
  );
}

export function RowDetails({ row }: { row: JobRow }) {
  const messages = {
    name: 'Messages',
    content: <JobMessagesTable path={`${jobPath(row.id)}/_messages`} />,
  };
  return (
    <JobDetails
      health={row.health}
      tabs={[
        { name: 'Settings', content: <Settings row={row} /> },
        { name: 'Latest rows', content: <LatestRows row={row} /> },
        { name: 'Checkpoint', content: <Checkpoint row={row} /> },
        { name: 'Statistics', content: <Statistics row={row} /> },
        ...(isBuiltIn(row) ? [messages] : []),
        { name: 'JSON', content: <JsonView value={row.config} /> },
      ]}
    />
  );
}
