import { settleAll } from '../../common/settle';
import type { Deadline } from './job_kind';

export interface Page<Position> {
  /** Where the next page starts. Undefined on the last. */
  next: Position | undefined;
}

interface Copy<Position, Fetched> {
  from: Position | undefined;
  deadline: Deadline;
  fetch(position: Position | undefined): Promise<Fetched>;
  write(page: Fetched): Promise<void>;
}

/**
 * Writes each page while it fetches the next, until the last or the deadline. Everything before
 * the position it returns is acknowledged; undefined means that no pages are left.
 */
export async function copyPages<Position, Fetched extends Page<Position>>({
  from,
  deadline,
  fetch,
  write,
}: Copy<Position, Fetched>): Promise<Position | undefined> {
  let page = await fetch(from);
  while (page.next !== undefined && !deadline.hasPassed()) {
    const [fetching, writing] = [fetch(page.next), write(page)];
    // No write may still be under way when a failure ends the step.
    [, page] = await settleAll([writing, fetching]);
  }
  await write(page);
  return page.next;
}
