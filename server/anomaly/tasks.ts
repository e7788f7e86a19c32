import type { Task } from '../threads/task';
import { backtestTask } from './drafts';
import { flushTask, postDataTask } from './jobs/direct_input';
import { feedTask } from './jobs/feed_step';
import { forecastTask } from './jobs/forecasts';
import { storeTask } from './jobs/held_job';
import { takeOverTask } from './jobs/rewind';

/** All work that needs a model, and so runs in a worker thread. */
export const ANOMALY_TASKS: Task[] = [
  feedTask,
  flushTask,
  postDataTask,
  forecastTask,
  storeTask,
  takeOverTask,
  backtestTask,
];
