import type { HealthIssue } from '../../../common/jobs';
import type { TransformConfig } from '../../../common/transform/config';
import type { CheckpointStats, TransformStats } from '../../../common/transform/responses';
import { healthOf } from '../../jobs/health';
import type { JobRecord } from '../../jobs/job_record';
import { SOURCE_ISSUES } from '../../sources';
import { failureCounter } from './progress';
import type { Checkpoint, OpenCheckpoint, Progress } from './progress';
import { issuesIn } from './readings';
import { issuesOf, misfitIn, OUT_OF_FIELDS } from './source_review';

type Job = JobRecord<TransformConfig, Progress>;

const describeCheckpoint = (checkpoint: Checkpoint | undefined): CheckpointStats => ({
  checkpoint: checkpoint?.number ?? 0,
  timestamp_millis: checkpoint?.started_at,
  time_upper_bound_millis: checkpoint?.upper_bound,
});

function describeOpen(open: OpenCheckpoint): CheckpointStats {
  const { docs_indexed, docs_processed, total_docs } = open;
  // A document with several keys is processed once for each.
  const remaining = total_docs === undefined ? undefined : Math.max(0, total_docs - docs_processed);
  return {
    ...describeCheckpoint(open),
    position: open.after && { indexer_position: open.after },
    checkpoint_progress: {
      docs_indexed,
      docs_processed,
      total_docs,
      docs_remaining: remaining,
      percent_complete: total_docs ? 100 * (1 - (remaining ?? 0) / total_docs) : undefined,
    },
  };
}

function doubts({ definition, checkpoint: { doubt } }: Job): HealthIssue[] {
  if (!doubt || definition.reconcile) return [];
  const cause = doubt.source_changed
    ? 'The source was edited, so rows of entities that it no longer has may remain.'
    : `Documents deleted or dated anew since they were processed: ${doubt.documents_gone}.`;
  return [
    {
      type: 'rows_may_be_stale',
      issue: 'Some rows may no longer match the source',
      details: `${cause} Verify shows which rows, and Repair mends them. A reconcile schedule does so unattended.`,
      count: Math.max(1, doubt.documents_gone),
      first_occurrence: doubt.since,
    },
  ];
}

function sourceIssues({ definition, checkpoint, run }: Job): HealthIssue[] {
  const { awaits_source, review, readings, out_of_fields, misfit } = checkpoint;
  if (awaits_source && run.state === 'started') {
    return [SOURCE_ISSUES.noData(`Waiting for [${definition.source.index}] to be created.`)];
  }
  return [
    ...(review ? issuesOf(review) : []),
    ...(readings ? issuesIn(readings, definition) : []),
    ...(out_of_fields ? [OUT_OF_FIELDS] : []),
    ...(misfit ? [misfitIn(misfit)] : []),
  ];
}

function stateOf({ run, checkpoint, definition }: Job): TransformStats['state'] {
  if (run.state !== 'started') return run.state;
  if (checkpoint.awaits_source) return 'started';
  const isOneOff = !definition.sync && !definition.schedule;
  const hasWork = checkpoint.open || checkpoint.repair || !checkpoint.last;
  return hasWork || isOneOff ? 'indexing' : 'started';
}

export function statsOf(job: Job): TransformStats {
  const { id, run, checkpoint: progress, definition } = job;
  // A step that fails outright stores nothing, so it is counted only until the next succeeds.
  const counter = failureCounter(run.failures?.writing);
  const failures = progress.counts[counter] + (run.failures?.count ?? 0);
  const isWaiting = run.state === 'started' && definition.schedule && !progress.open;
  return {
    id,
    runner: 'tidemark',
    state: stateOf(job),
    reason: run.state === 'failed' ? run.failures?.reason : undefined,
    stats: { ...progress.counts, [counter]: failures },
    health: healthOf(job, [...doubts(job), ...sourceIssues(job)]),
    checkpointing: {
      last: describeCheckpoint(progress.last),
      next: progress.open && describeOpen(progress.open),
      changes_last_detected_at: progress.changes_last_detected_at,
      last_search_time: progress.last_search_time,
      late_documents: progress.late_documents,
      next_run_at: isWaiting ? progress.next_scheduled_at : undefined,
      last_repair: progress.last_repair,
    },
  };
}
