import uniq from 'lodash/uniq';
import React, { useState } from 'react';
import type { ReactNode } from 'react';
import { useHost } from '../../host';
import { Confirm } from '../confirm_button';
import { countOf } from '../format';
import { attemptEach, OutcomesModal } from './outcomes';
import type { Outcome } from './outcomes';
import type { EachAction, JobAction, JobSummary, OpenAction } from './types';

const MAX_ERRORS = 3;

export const appliesTo = <Job,>(action: JobAction<Job>, job: Job) =>
  action.isAvailable?.(job) ?? true;

/** Carries out actions: asks first where needed, marks jobs busy, and reports each outcome. */
export function useJobActions<Job extends JobSummary>(noun: string, onChanged: () => unknown) {
  const { toasts } = useHost();
  const [dialog, setDialog] = useState<ReactNode>();
  const [form, setForm] = useState<ReactNode>();
  const [busyIds, setBusyIds] = useState<string[]>([]);
  const close = () => setDialog(undefined);

  function report({ label, done }: EachAction<Job>, outcomes: Outcome[]) {
    const [only] = outcomes;
    if (!only || outcomes.length > 1) {
      setDialog(<OutcomesModal done={done} outcomes={outcomes} onClose={close} />);
    } else if (only.error === undefined) toasts.success(`${done} ${only.id}`);
    else toasts.error(`Could not ${label.toLowerCase()} ${only.id}`, only.error);
  }

  async function attempt(jobs: Job[], run: (job: Job) => Promise<unknown>) {
    const ids = new Set(jobs.map(({ id }) => id));
    setBusyIds((busy) => [...busy, ...ids]);
    const outcomes = await attemptEach(jobs, run);
    await onChanged();
    setBusyIds((busy) => busy.filter((id) => !ids.has(id)));
    return outcomes;
  }

  async function runOnEach(action: EachAction<Job>, jobs: Job[], options: string[]) {
    close();
    const outcomes = await attempt(jobs, async (job) => {
      if (!appliesTo(action, job))
        throw new Error(`Skipped: not possible while it is ${job.state}`);
      await action.run(job, options);
    });
    report(action, outcomes);
  }

  function askFor({ done, Form }: NonNullable<OpenAction<Job>['inBulk']>, jobs: Job[]) {
    async function submit(run: (job: Job) => Promise<unknown>) {
      const outcomes = await attempt(jobs, run);
      const errors = outcomes.flatMap(({ error }) => error ?? []);
      // The form stays open, as its input is most likely at fault.
      if (errors.length === jobs.length)
        throw new Error(uniq(errors).slice(0, MAX_ERRORS).join(' '));
      setDialog(<OutcomesModal {...{ done, outcomes }} onClose={close} />);
    }
    setForm(<Form jobs={jobs} onSubmit={submit} onClose={() => setForm(undefined)} />);
  }

  function perform(action: JobAction<Job>, jobs: Job[]) {
    const [first] = jobs;
    if (!first) return;
    if ('open' in action) {
      if (action.inBulk && jobs.length > 1) askFor(action.inBulk, jobs);
      else action.open(first, jobs);
    } else if (!action.confirm) void runOnEach(action, jobs, []);
    else {
      const subject = jobs.length === 1 ? first.id : countOf(jobs.length, noun);
      setDialog(
        <Confirm
          {...action.confirm}
          title={`${action.label} ${subject}?`}
          verb={action.label}
          onConfirm={(options) => void runOnEach(action, jobs, options)}
          onCancel={close}
        />,
      );
    }
  }

  return { perform, busyIds, dialog: form ?? dialog };
}
