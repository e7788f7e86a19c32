import type { Location } from 'history';
import { useLayoutEffect, useRef, useState } from 'react';
import { useHistory, useLocation } from 'react-router-dom';
import * as z from 'zod';
import { SECOND } from '../../../common/duration';
import { runnerSchema } from '../../../common/jobs';
import { readParams, withState } from '../use_url_state';
import type { UrlSchema } from '../use_url_state';

/** Kibana leaves any page whose address reaches 25,000 characters. */
const MAX_FRAGMENT_LENGTH = 20_000;
/** Browsers refuse a page that rewrites its address too often: Safari from 100 times in 30 s. */
const PACE = { window: 30 * SECOND, atOnce: 40, delay: 600 };

const commonSchema = z.object({
  /** What was typed in the query bar, which cannot be recovered from the query it became. */
  query: z.string().default(''),
  /** Undefined leaves it to the server. */
  runner: runnerSchema.optional(),
  /** The id of the job, once it exists. */
  created: z.string().optional(),
  started: z.boolean().optional(),
});

export type CommonProgress = z.output<typeof commonSchema>;

/** All that a wizard remembers. The shape of a draft is only as strict as its form needs. */
export const progressSchemaOf = <Draft extends z.ZodType>(draft: Draft) =>
  commonSchema.extend({ draft: draft.optional() });

export const placeSchema = z.object({
  index: z.string().default(''),
  clone: z.string().optional(),
  step: z.int().nonnegative().default(0),
});

/** Kept with each entry of the browser's history, where there is room for any draft. */
export type Entry = { visit: string; progress: string } | undefined;

/** The same for all entries that one use of a wizard makes, and different for a link opened anew. */
export const visitOf = ({ state, key, hash }: Location<Entry>) => state?.visit ?? key ?? hash;

/** Progress is written to the fragment, which no server sees, and also read from the query string. */
export const readProgress = <Schema extends UrlSchema>(schema: Schema, at: Location<Entry>) =>
  readParams(schema, `${at.state?.progress ?? at.hash.slice(1)}&${at.search.slice(1)}`);

export interface WizardState<Progress = CommonProgress> {
  progress: Progress;
  change(change: Partial<Progress> | ((now: Progress) => Partial<Progress>)): void;
  step: number;
  /** Each move is one that the Back button undoes. */
  moveTo(step: number): void;
  /** Goes to another page, unless the user has already left. */
  leaveFor(path: string): void;
}

/** Keeps a wizard's progress in the URL, so that a reload, Back or a link resumes it. */
export function useProgress<Progress extends object>(schema: UrlSchema, initial: Progress) {
  const history = useHistory<Entry>();
  const location = useLocation<Entry>();
  const [progress, setProgress] = useState(initial);
  const visit = visitOf(location);
  const isOpen = () => visitOf(history.location) === visit;
  const place = readParams(placeSchema, location.search).state;
  const text = withState(schema, '', progress);
  const fitsInUrl = text.length <= MAX_FRAGMENT_LENGTH;

  function write(mode: 'push' | 'replace', step: number) {
    if (!isOpen()) return;
    history[mode]({
      pathname: location.pathname,
      search: withState(placeSchema, '', { ...place, step }),
      hash: fitsInUrl ? text : '',
      state: { visit, progress: text },
    });
  }

  // Also after Back, which leads to an entry with an older draft.
  const writeTimes = useRef<number[]>([]);
  useLayoutEffect(() => {
    if (location.state?.progress === text) return undefined;
    const now = Date.now();
    writeTimes.current = writeTimes.current.filter((time) => time > now - PACE.window);
    if (writeTimes.current.length < PACE.atOnce) {
      writeTimes.current.push(now);
      return write('replace', place.step);
    }
    const timer = setTimeout(() => write('replace', place.step), PACE.delay);
    return () => clearTimeout(timer);
  });

  const wizard: WizardState<Progress> = {
    progress,
    change: (change) =>
      isOpen() &&
      setProgress((now) => ({ ...now, ...(typeof change === 'function' ? change(now) : change) })),
    step: place.step,
    moveTo: (step) => write('push', step),
    leaveFor: (path) => isOpen() && history.push(path),
  };
  return { wizard, fitsInUrl };
}
