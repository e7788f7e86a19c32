import { useMutation } from '@tanstack/react-query';
import type { Problem } from '../../../common/errors';
import type { Feature } from '../../../common/jobs';
import { idTaken } from '../../../common/jobs';
import { stringifyJson } from '../../../common/json';
import { useApi } from '../../api/client';
import { problemsOfRefusal } from '../problems';
import type { WizardState } from './use_progress';

interface NewJob {
  feature: Feature;
  id: string;
  /** The field under which problems with the id are filed. */
  idField: string;
  takenIds: string[] | undefined;
  /** The route that creates a job with this id. */
  routeOf(id: string): string;
  body: object;
  /** What the server would refuse, found at once. */
  problems: Problem[];
  /** The options in use that only the built-in runner has. */
  builtInOptions: string[];
  start(id: string): Promise<unknown>;
  refresh(): Promise<unknown>;
  /** After all that was asked for has succeeded. */
  onDone?(id: string, isStarted: boolean): unknown;
}

interface Attempt {
  starts: boolean;
  /** More parameters for the creating request. */
  query?: Record<string, string>;
}

/** Creates the job, then starts it if asked. A start that fails leaves the job, to be tried again. */
export function useCreation(wizard: WizardState, job: NewJob) {
  const { api } = useApi();
  const { created } = wizard.progress;
  const id = created ?? job.id;
  const runner = job.builtInOptions.length > 0 ? 'tidemark' : wizard.progress.runner;
  const path = job.routeOf(id) + (runner ? `?runner=${runner}` : '');
  const request = { method: 'PUT', path, body: job.body };

  const mutation = useMutation(async ({ starts, query }: Attempt & { sent: string }) => {
    if (created === undefined) {
      await api.put(job.routeOf(id), { body: job.body, query: { runner, ...query } });
      wizard.change({ created: id });
    }
    try {
      if (starts) await job.start(id);
    } finally {
      await job.refresh();
    }
    wizard.change({ started: starts });
    await job.onDone?.(id, starts);
  });

  // A refusal stands until the request is changed.
  const sent = stringifyJson(request);
  const error = created !== undefined || mutation.variables?.sent === sent ? mutation.error : null;
  const isTaken = created === undefined && job.takenIds?.includes(id);
  const known: Problem[] = [...(isTaken ? idTaken(job.idField) : []), ...job.problems];
  return {
    wizard,
    job,
    id,
    request,
    error,
    /** These hold the wizard back. A refusal does not, since its cause may have gone. */
    known,
    /** For showing at their fields. */
    problems: [...known, ...problemsOfRefusal(error)],
    /** The attempt in progress, or the last. */
    attempt: mutation.variables,
    isBusy: mutation.isLoading,
    submit: (attempt: Attempt) => mutation.mutate({ ...attempt, sent }),
  };
}

export type Creation = ReturnType<typeof useCreation>;
