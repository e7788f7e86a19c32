import * as z from 'zod';
import type { JobColumn, JobSummary } from './types';

export const PAGE_SIZES = [20, 50, 100];

/** The table's part of the URL. */
export const viewSchema = z.object({
  q: z.string().default(''),
  state: z.string().default(''),
  group: z.string().default(''),
  health: z.string().default(''),
  sort: z.string().default('ID'),
  order: z.enum(['asc', 'desc']).default('asc'),
  page: z.number().int().nonnegative().default(0),
  size: z.number().int().min(1).max(100).default(20),
  open: z.array(z.string()).default([]),
});

export type View = z.infer<typeof viewSchema>;

function matches(job: JobSummary, { q, state, group, health }: View): boolean {
  const text = [job.id, job.description, ...(job.groups ?? [])].join(' ').toLowerCase();
  const words = q.toLowerCase().split(/\s+/);
  return (
    words.every((word) => text.includes(word)) &&
    (!state || job.state === state) &&
    (!health || job.health.status === health) &&
    (!group || (job.groups ?? []).includes(group))
  );
}

const collator = new Intl.Collator('en', { numeric: true });

const compare = (a: string | number, b: string | number) =>
  typeof a === 'number' && typeof b === 'number' ? a - b : collator.compare(`${a}`, `${b}`);

/** Every job that the view's search and filters let through, in its order. */
export function arrange<Job extends JobSummary>(
  jobs: Job[],
  columns: Array<JobColumn<Job>>,
  view: View,
): Job[] {
  const keyOf = columns.find(({ name }) => name === view.sort)?.sortBy ?? (({ id }: Job) => id);
  const sign = view.order === 'asc' ? 1 : -1;
  return jobs
    .filter((job) => matches(job, view))
    .sort((a, b) => sign * compare(keyOf(a), keyOf(b)));
}
