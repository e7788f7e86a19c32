import type { estypes } from '@elastic/elasticsearch';
import type {
  AnomalyJob,
  Datafeed,
  ModelSnapshot,
  ReanalyzeResponse,
} from '../../common/anomaly/api';
import type { DataCounts } from '../../common/anomaly/results';
import type { JobMessages } from '../../common/jobs';
import type { JsonObject } from '../../common/json';
import type { PostedData } from './datafeed/posted_data';

export interface StopOptions {
  force?: boolean;
  timeout?: string;
}

export interface RemoveOptions {
  force?: boolean;
  wait_for_completion?: boolean;
  delete_user_annotations?: boolean;
}

export interface Period {
  start?: number;
  end?: number;
}

export interface FlushOptions extends Period {
  calc_interim?: boolean;
  advance_time?: number;
  skip_time?: number;
}

export type ForecastOptions = Partial<
  Record<'duration' | 'expires_in' | 'max_model_memory', string>
>;

export type SnapshotUpdate = Partial<Pick<ModelSnapshot, 'description' | 'retain'>>;

/**
 * What can be done to one job and its datafeed, on either runner. Configurations arrive unchecked,
 * because the cluster may know options that Tidemark does not.
 */
export interface JobDriver {
  update(body: JsonObject): Promise<AnomalyJob>;
  open(options: { timeout?: string }): Promise<estypes.MlOpenJobResponse>;
  close(options: StopOptions): Promise<unknown>;
  flush(options: FlushOptions): Promise<estypes.MlFlushJobResponse>;
  postData(data: PostedData): Promise<Partial<DataCounts>>;
  reset(options: RemoveOptions): Promise<estypes.MlResetJobResponse>;
  delete(options: RemoveOptions): Promise<estypes.MlDeleteJobResponse>;
  deleteExpiredData(): Promise<unknown>;
  messages(): Promise<JobMessages>;

  forecast(options: ForecastOptions): Promise<estypes.MlForecastResponse>;
  deleteForecasts(ids: string[]): Promise<unknown>;

  snapshots(): Promise<ModelSnapshot[]>;
  updateSnapshot(id: string, update: SnapshotUpdate): Promise<ModelSnapshot>;
  deleteSnapshot(id: string): Promise<unknown>;
  revert(id: string, deleteInterveningResults: boolean): Promise<ModelSnapshot>;
  reanalyze(options: { start?: number; force?: boolean }): Promise<ReanalyzeResponse>;

  putDatafeed(id: string, body: JsonObject): Promise<Datafeed>;
  updateDatafeed(body: JsonObject): Promise<Datafeed>;
  deleteDatafeed(options: StopOptions): Promise<unknown>;
  startDatafeed(options: Period & { timeout?: string }): Promise<estypes.MlStartDatafeedResponse>;
  stopDatafeed(options: StopOptions): Promise<unknown>;
  previewDatafeed(period: Period): Promise<JsonObject[]>;
}
