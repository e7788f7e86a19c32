import { useEffect, useState } from 'react';
import * as z from 'zod';
import { stringifyJson } from '../../../common/json';
import { timeRangeSchema } from '../../components/time_range';
import { useDebounced } from '../../components/use_debounced';
import { useUrlState } from '../../components/use_url_state';
import { draftShape } from './draft';

/** Servers and proxies refuse addresses from about 8 KB. */
const MAX_ENCODED_LENGTH = 6000;

const progressSchema = z.object({
  step: z.int().nonnegative().default(0),
  draft: draftShape.optional(),
  range: timeRangeSchema.optional(),
  /** What was typed in the query bar. */
  query: z.string().default(''),
});

export type Progress = z.output<typeof progressSchema>;

const NO_PROGRESS: Progress = { step: 0, draft: undefined, range: undefined, query: '' };

/** How far the wizard had come according to the URL that it was opened with. */
export function useResumedProgress(): Progress {
  const [inUrl] = useUrlState(progressSchema);
  return useState(inUrl)[0];
}

/** Keeps the wizard's progress in the URL while it fits, so that a reload or a link resumes it. */
export function useProgressInUrl(progress: Progress | undefined) {
  const [, update] = useUrlState(progressSchema);
  const settled = useDebounced(progress ?? NO_PROGRESS, 200);
  useEffect(() => {
    const { length } = String(new URLSearchParams({ all: stringifyJson(settled) }));
    update(length <= MAX_ENCODED_LENGTH ? settled : NO_PROGRESS);
  }, [settled, update]);
}
