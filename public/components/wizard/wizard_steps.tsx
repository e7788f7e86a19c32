import {
  EuiButton,
  EuiButtonEmpty,
  EuiCallOut,
  EuiFlexGroup,
  EuiHorizontalRule,
  EuiStepsHorizontal,
} from '@elastic/eui';
import maxBy from 'lodash/maxBy';
import React, { useEffect } from 'react';
import type { ReactNode } from 'react';
import type { Problem } from '../../../common/errors';
import { Stack } from '../form_fields';
import { ICON } from '../icons';
import { BrokenJsonContext, useBrokenJson } from '../json_editor';
import { describeProblem, isWithin, problemsOfRefusal } from '../problems';
import { ErrorCallout } from '../query_result';
import { Note } from '../text';
import { useStableCallback } from '../use_stable_callback';
import { FinishButtons, RequestReview } from './review';
import type { Creation } from './use_creation';

interface Step {
  title: string;
  content: ReactNode;
  /** The fields whose problems are mended here. Those of no step belong to the last. */
  fields?: string[];
  /** What must still be done before going on, as a sentence. */
  obstacle?: string;
}

interface WizardStepsProps {
  creation: Creation;
  steps: Step[];
  review: Pick<Step, 'content' | 'obstacle'>;
  /** Takes the place of the usual message for a refusal that the feature can resolve. */
  refusal?: ReactNode;
  /** Shown once the job has been started. */
  outcome?: ReactNode;
  /** Further buttons, once the job exists. */
  links?: ReactNode;
  /** Shown under every step, until the job exists. */
  children?: ReactNode;
}

/** The step that names the problem's field most closely. */
function ownerOf({ field }: Problem, steps: Step[]): number | undefined {
  const claims = steps.flatMap(({ fields = [] }, position) =>
    fields.filter((path) => isWithin(field, path)).map((path) => ({ path, position })),
  );
  return maxBy(claims, ({ path }) => path.length)?.position;
}

/** A wizard's steps and then its review, which can be reached only when no step has a problem. */
export function WizardSteps(props: WizardStepsProps) {
  const { creation, steps, review } = props;
  const { wizard, id, error } = creation;
  const { created, started } = wizard.progress;
  const json = useBrokenJson();
  const last = steps.length;
  const isLocked = created !== undefined || creation.isBusy;
  const position = isLocked ? last : Math.min(wizard.step, last);

  const all = [...steps, { ...review, title: 'Review' }];
  const obstacles = all.map(({ obstacle }, index) => {
    if (json.isBroken && index === position) return 'Correct the JSON first.';
    const problem = creation.known.find((known) => (ownerOf(known, steps) ?? last - 1) === index);
    return obstacle ?? (problem && describeProblem(problem));
  });
  const held = obstacles.findIndex(Boolean);
  const canReach = (index: number) => !isLocked && (held < 0 || index <= Math.max(position, held));

  const showRefused = useStableCallback((refusal: unknown) => {
    const [owner] = problemsOfRefusal(refusal).flatMap((problem) => ownerOf(problem, steps) ?? []);
    if (owner !== undefined && !isLocked && position === last) wizard.moveTo(owner);
  });
  useEffect(() => showRefused(error), [error, showRefused]);

  const failed = created ? `Created ${id}, but could not start it` : 'Could not create the job';
  const done = `${started ? 'Started' : 'Created'} ${id}`;
  return (
    <BrokenJsonContext.Provider value={json.report}>
      <EuiStepsHorizontal
        size="s"
        style={{ margin: '-24px 0 8px' }}
        steps={all.map(({ title }, index) => ({
          title,
          // The newest EUI's own label differs from the visible text, which voice control goes by.
          'aria-label': '',
          status: index === position ? 'current' : index < position ? 'complete' : 'incomplete',
          disabled: index !== position && !canReach(index),
          onClick: () => index !== position && wizard.moveTo(index),
        }))}
      />
      <section key={position} aria-label={all[position]?.title}>
        <Stack>
          {!created && all[position]?.content}
          {!created && position === last && <RequestReview creation={creation} />}
          {error ? props.refusal || <ErrorCallout title={failed} error={error} /> : null}
          {created && !error && (
            <EuiCallOut size="s" color="success" iconType={ICON.check} title={done} />
          )}
          {started && props.outcome}
        </Stack>
      </section>
      <EuiHorizontalRule />
      <EuiFlexGroup gutterSize="m" alignItems="center" responsive={false} wrap>
        {position > 0 && !isLocked && (
          <EuiButtonEmpty iconType={ICON.back} onClick={() => wizard.moveTo(position - 1)}>
            Back
          </EuiButtonEmpty>
        )}
        {created && props.links}
        {position === last ? (
          <FinishButtons creation={creation} isHeld={held >= 0} />
        ) : (
          <EuiButton
            fill
            iconType={ICON.forward}
            iconSide="right"
            isDisabled={!canReach(position + 1)}
            onClick={() => wizard.moveTo(position + 1)}
          >
            Next
          </EuiButton>
        )}
        <Note aria-live="polite" style={{ flex: 1 }}>
          {held <= position && !started && obstacles[held]}
        </Note>
      </EuiFlexGroup>
      {!created && props.children && <div style={{ marginTop: 24 }}>{props.children}</div>}
    </BrokenJsonContext.Provider>
  );
}
