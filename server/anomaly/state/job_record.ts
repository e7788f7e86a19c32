import type { AnomalyJob, JobState } from '../../../common/anomaly/api';
import type { DatafeedConfig } from '../../../common/anomaly/datafeed_config';
import { conflict } from '../../../common/errors';
import { lookedUpIndices } from '../../cluster/lookups';
import { isActive } from '../../jobs/job_record';
import type { AnomalyJobRecord, StoredDatafeed } from './job_types';

export const describeJob = ({
  definition,
  checkpoint,
  created_at,
}: AnomalyJobRecord): AnomalyJob => ({
  ...definition.job,
  job_type: 'anomaly_detector',
  create_time: created_at,
  finished_time: checkpoint.finished_at,
  model_snapshot_id: checkpoint.last_snapshot?.id,
  datafeed_config: definition.datafeed,
  runner: 'tidemark',
});

export function stateOf(record: AnomalyJobRecord): JobState {
  if (record.run.state === 'failed') return 'failed';
  return isActive(record) || record.checkpoint.opened_at !== undefined ? 'opened' : 'closed';
}

export function datafeedOf({ id, definition }: AnomalyJobRecord): StoredDatafeed {
  if (!definition.datafeed) throw conflict(`Job [${id}] has no datafeed`);
  return definition.datafeed;
}

export function sourcesOf(datafeed: DatafeedConfig | undefined): string[] {
  if (!datafeed) return [];
  const { indices, query, aggregations, runtime_mappings } = datafeed;
  return [...indices, ...lookedUpIndices(query, aggregations, runtime_mappings)];
}
