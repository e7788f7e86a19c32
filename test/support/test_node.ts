import { existsSync, statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';

const IN_MEMORY = '/dev/shm';
const ROOM_BYTES = 4 * 2 ** 30;

/** Tests make thousands of tiny segments, which cost more to map and to account for than to read. */
export const TEST_NODE = {
  shortLived: true,
  settings: {
    'cluster.max_shards_per_node': 5000,
    'node.store.allow_mmap': false,
    'task_resource_tracking.enabled': false,
  },
};

/** A place for a node's data where syncing to disk costs nothing, if there is one. */
export function quickFolder(): string {
  if (!existsSync(IN_MEMORY)) return tmpdir();
  const { bavail, bsize } = statfsSync(IN_MEMORY);
  return bavail * bsize >= ROOM_BYTES ? IN_MEMORY : tmpdir();
}
