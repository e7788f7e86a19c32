import * as z from 'zod';
import type { Problem } from '../../../common/errors';
import type { JsonObject } from '../../../common/json';
import { findProblems } from '../../../common/schema';
import { transformConfigSchema } from '../../../common/transform/config';
import { requireShape } from '../../components/problems';

/*
 * The forms keep no state of their own. They edit the request body in place, so whatever they
 * have no control for is still there when it is saved.
 */

const text = z.string().optional();
const anyObject = z.looseObject({});
const entries = z.record(z.string(), z.record(z.string(), anyObject));
const schedule = z.looseObject({ cron: z.string() }).optional();

/** As much structure as the forms need. A draft may still be incomplete or wrong. */
export const draftShape = z.looseObject({
  source: z.looseObject({
    index: z.array(z.string()),
    query: anyObject.optional(),
    runtime_mappings: anyObject.optional(),
  }),
  dest: z.looseObject({ index: text, pipeline: text }).optional(),
  pivot: z.looseObject({ group_by: entries, aggregations: entries }).optional(),
  latest: z.looseObject({ unique_key: z.array(z.string()), sort: text }).optional(),
  description: text,
  frequency: text,
  sync: z.looseObject({ time: z.looseObject({ field: text, delay: text }) }).optional(),
  retention_policy: z
    .looseObject({ time: z.looseObject({ field: text, max_age: text }) })
    .optional(),
  schedule,
  reconcile: schedule,
  settings: anyObject.optional(),
});

export type Draft = z.infer<typeof draftShape>;
export type Pivot = NonNullable<Draft['pivot']>;
export type Entries = Pivot['group_by'];

/** One group or aggregation: its type, with its options. */
export type Entry = Entries[string];

export interface DraftProps {
  draft: Draft;
  onChange(change: Partial<Draft>): void;
  problems: Problem[];
}

export const EMPTY_PIVOT: Pivot = { group_by: {}, aggregations: {} };

/** A request body as a draft. Throws a sentence if the forms could not show it. */
export function toDraft(body: JsonObject): Draft {
  const { aggs, ...pivot } = (body.pivot ?? {}) as JsonObject;
  const source = (body.source ?? {}) as JsonObject;
  const draft = {
    ...body,
    source: { ...source, index: [source.index ?? []].flat() },
    ...(body.pivot !== undefined && {
      pivot: { group_by: {}, aggregations: aggs ?? {}, ...pivot },
    }),
    ...(body.latest !== undefined && {
      latest: { unique_key: [], ...(body.latest as JsonObject) },
    }),
  };
  if (aggs && pivot.aggregations) throw new Error('Give [aggs] or [aggregations], not both.');
  return requireShape(draftShape, draft, 'transform');
}

/** What the server would refuse, found at once. */
export const problemsOf = (draft: Draft): Problem[] =>
  findProblems(transformConfigSchema, { dest: {}, ...draft }, 'transform');
