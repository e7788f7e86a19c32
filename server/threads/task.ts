import type { Cluster } from '../cluster/cluster';
import type { DocumentStore } from '../ports';
import type { Settings } from '../settings';

/** What a task has in its thread. The cluster and the store are reached through the host. */
export interface TaskContext {
  /** Acts as whoever runs the task, and is cancelled with it. */
  cluster: Cluster;
  store: DocumentStore;
  settings: Settings;
  /** Whether the caller's deadline has passed. */
  isHurried(): boolean;
  /** Says how much the task now holds. Throws a 429 if the server's budget has no room for that. */
  useMemory(bytes: number): Promise<void>;
  /** Leaves something for the owner's next task even if this one fails, though not if it is cancelled. */
  keep(value: unknown): void;
  /** What the owner's last task left, unless it has been evicted or does not fit. */
  takeKept<Kept>(fits: (kept: Kept) => boolean): Kept | undefined;
  /** Passes a value to the caller's `onProgress`. */
  report(progress: unknown): void;
}

/** Work for a thread. It must be safe to repeat, and takes and gives plain data. */
export interface Task<Input = never, Output = unknown> {
  name: string;
  run(input: Input, context: TaskContext): Promise<Output>;
}

export const defineTask = <Input, Output>(
  name: string,
  run: Task<Input, Output>['run'],
): Task<Input, Output> => ({ name, run });
