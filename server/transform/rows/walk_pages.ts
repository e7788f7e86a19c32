import { isPassing } from '../../cluster/errors';
import { copyPages } from '../../jobs/copy_pages';
import type { Deadline } from '../../jobs/job_kind';
import type { Key } from './groups';
import type { RowPage } from './row_source';

export interface Pace {
  deadline: Deadline;
  /**
   * If given, a passing failure after the first page is reported here and ends the walk early.
   * Otherwise a long step on an unsteady cluster would lose its pages each time, and never finish.
   */
  onSetback?(error: unknown): void;
}

/** Handles pages from `position.after` on, moving it past each. True once the last is done. */
export async function walkPages<Page extends RowPage>(
  position: { after?: Key },
  { deadline, onSetback }: Pace,
  read: (after: Key | undefined) => Promise<Page>,
  handle: (page: Page) => Promise<void>,
): Promise<boolean> {
  const start = position.after;
  try {
    const next = await copyPages<{ after?: Key }, Page>({
      from: { after: start },
      deadline,
      fetch: (from) => read(from?.after),
      async write(page) {
        await handle(page);
        position.after = page.next?.after;
      },
    });
    return next === undefined;
  } catch (error) {
    if (!onSetback || position.after === start || !isPassing(error)) throw error;
    onSetback(error);
    return false;
  }
}
