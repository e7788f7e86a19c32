import type { ModelSnapshot } from '../../../common/anomaly/api';

export interface Waiting {
  timeout?: string;
}

export interface StopOptions extends Waiting {
  force?: boolean;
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

export interface ReanalyzeOptions {
  start?: number;
  force?: boolean;
}
