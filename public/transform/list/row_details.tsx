import React from 'react';
import type { TransformStats } from '../../../common/transform/responses';
import { formatNumber, formatTime } from '../../components/format';
import { FactList, JobDetails, JobMessagesTable } from '../../components/job_details';
import { JsonView } from '../../components/json_editor';
import { useHost } from '../../host';
import { DestinationRows } from '../destination_rows';
import { toDraft } from '../form/draft';
import { transformPath } from '../hooks';
import { Summary } from '../summary';
import type { TransformRow } from './transform_row';

const millis = (value: number) => `${formatNumber(Math.round(value))} ms`;

function Stats({ stats }: Pick<TransformStats, 'stats'>) {
  return (
    <FactList
      facts={[
        ['Documents read', formatNumber(stats.documents_processed)],
        ['Rows written', formatNumber(stats.documents_indexed)],
        ['Rows deleted', formatNumber(stats.documents_deleted)],
        ['Pages', formatNumber(stats.pages_processed)],
        ['Times triggered', formatNumber(stats.trigger_count)],
        ['Searches', `${formatNumber(stats.search_total)} in ${millis(stats.search_time_in_ms)}`],
        ['Writes', `${formatNumber(stats.index_total)} in ${millis(stats.index_time_in_ms)}`],
        ['Failed searches', formatNumber(stats.search_failures)],
        ['Failed writes', formatNumber(stats.index_failures)],
        ['Average checkpoint', millis(stats.exponential_avg_checkpoint_duration_ms)],
      ]}
    />
  );
}

function Checkpoints({ checkpointing }: Pick<TransformStats, 'checkpointing'>) {
  const { timeZone } = useHost();
  const { last, next, last_repair: repair } = checkpointing;
  const time = (value?: number) => (value === undefined ? value : formatTime(value, timeZone));
  const count = (value?: number) => (value === undefined ? value : formatNumber(value));
  return (
    <FactList
      facts={[
        ['Last checkpoint', last.checkpoint > 0 ? formatNumber(last.checkpoint) : 'None yet'],
        ['Began at', time(last.timestamp_millis)],
        ['Covers documents before', time(last.time_upper_bound_millis)],
        ['Checkpoint in hand', count(next?.checkpoint)],
        ['Documents read for it', count(next?.checkpoint_progress?.docs_processed)],
        ['Documents left', count(next?.checkpoint_progress?.docs_remaining)],
        ['Operations behind', count(checkpointing.operations_behind)],
        ['Last looked for changes', time(checkpointing.last_search_time)],
        ['Last found changes', time(checkpointing.changes_last_detected_at)],
        ['Late documents caught up with', count(checkpointing.late_documents)],
        ['Next run', time(checkpointing.next_run_at)],
        ['Last repair', time(repair?.timestamp_millis)],
        ['Rows it mended', repair && formatNumber(repair.missing + repair.stale + repair.orphaned)],
      ]}
    />
  );
}

export function RowDetails({ row: { id, health, transform, stats } }: { row: TransformRow }) {
  const { documents_indexed, documents_deleted } = stats.stats;
  const revision = [stats.checkpointing.last.checkpoint, documents_indexed, documents_deleted];
  return (
    <JobDetails
      health={health}
      tabs={[
        { name: 'Summary', content: <Summary draft={toDraft({ ...transform })} /> },
        {
          name: 'Rows',
          content: (
            <DestinationRows
              transform={transform}
              index={transform.dest.index}
              revision={revision}
            />
          ),
        },
        { name: 'Stats', content: <Stats stats={stats.stats} /> },
        { name: 'Checkpoints', content: <Checkpoints checkpointing={stats.checkpointing} /> },
        { name: 'Messages', content: <JobMessagesTable path={`${transformPath(id)}/_messages`} /> },
        { name: 'JSON', content: <JsonView value={transform} /> },
      ]}
    />
  );
}
