// The entry of a worker thread, which is bundled apart from the server.
import { ANOMALY_TASKS } from './anomaly/tasks';
import { serveTasks } from './threads/serve_tasks';

serveTasks(ANOMALY_TASKS);
