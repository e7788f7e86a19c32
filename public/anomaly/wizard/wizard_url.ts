import { useEffect, useState } from 'react';
import * as z from 'zod';
import { stringifyJson } from '../../../common/json';
import { resolveTimeRange, timeRangeSchema } from '../../components/time_range';
import { useDebounced } from '../../components/use_debounced';
import { useUrlState } from '../../components/use_url_state';
import { draftShape } from './draft';

/** Servers and proxies refuse addresses from about 8 KB. */
const MAX_ENCODED_LENGTH = 6000;

const stepSchema = z.object({ step: z.int().nonnegative().default(0) });

const progressSchema = z.object({
  draft: draftShape.optional(),
  range: timeRangeSchema.refine(resolveTimeRange).optional(),
  follows: z.boolean().optional(),
  /** What was typed in the query bar. */
  query: z.string().default(''),
});

export type Progress = z.output<typeof progressSchema>;

const NO_PROGRESS: Progress = { draft: undefined, range: undefined, follows: undefined, query: '' };

/** How far the wizard had come according to the URL that it was opened with. */
export function useResumedProgress(): Progress {
  const [inUrl] = useUrlState(progressSchema);
  return useState(inUrl)[0];
}

/** Each step is one that the Back button undoes. */
export function useStepInUrl() {
  const [{ step }, update] = useUrlState(stepSchema);
  return { position: step, onMove: (next: number) => update({ step: next }, 'push') };
}

/** Keeps the wizard's progress in the URL, so that a reload or a link resumes it. False if it does not fit. */
export function useProgressInUrl(progress: Progress | undefined): boolean {
  const [, update] = useUrlState(progressSchema);
  const { position } = useStepInUrl();
  const settled = useDebounced(progress ?? NO_PROGRESS, 200);
  const fits =
    String(new URLSearchParams({ all: stringifyJson(settled) })).length <= MAX_ENCODED_LENGTH;
  // Also on a change of step, as Back leads to an address with an older draft.
  useEffect(() => update(fits ? settled : NO_PROGRESS), [fits, settled, update, position]);
  return fits;
}
