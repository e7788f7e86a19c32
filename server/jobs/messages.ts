import { messageOf } from '../../common/errors';
import type { JobMessage } from '../../common/jobs';
import type { Host } from '../ports';
import { Collection } from '../store/collection';

const KEPT_MESSAGES = 200;
const MAX_MESSAGE_LENGTH = 2000;

export type Note = Omit<JobMessage, 'timestamp'>;

/** The latest messages of each job of one kind. */
export class MessageLog {
  private readonly logs: Collection<JobMessage[]>;

  constructor(
    private readonly host: Pick<Host, 'store' | 'logger'>,
    kind: string,
  ) {
    this.logs = new Collection(host.store, `${kind}_messages`);
  }

  /** Newest first. */
  async read(id: string): Promise<JobMessage[]> {
    return (await this.logs.get(id)) ?? [];
  }

  /** Never throws: a message that cannot be stored must not undo the work it reports. */
  async add(id: string, notes: Note[], kept = KEPT_MESSAGES): Promise<void> {
    if (notes.length === 0) return;
    const timestamp = Date.now();
    const added = notes
      .map(({ level, message }) => ({
        timestamp,
        level,
        message: message.slice(0, MAX_MESSAGE_LENGTH),
      }))
      .reverse();
    try {
      await this.logs.upsert(id, (older = []) => [...added, ...older].slice(0, kept));
    } catch (error) {
      this.host.logger.warn(`Could not store a message of job [${id}]: ${messageOf(error)}`);
    }
  }

  /** Begins the log of a new job, without any last words of an earlier one with its id. */
  restart(id: string): Promise<void> {
    return this.add(id, [{ level: 'info', message: 'Created.' }], 1);
  }

  clear(id: string): Promise<void> {
    return this.logs.delete(id);
  }
}
