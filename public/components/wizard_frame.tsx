import {
  EuiButton,
  EuiButtonEmpty,
  EuiFlexGroup,
  EuiFlexItem,
  EuiHorizontalRule,
  EuiSpacer,
  EuiStepsHorizontal,
  EuiText,
} from '@elastic/eui';
import React, { useState } from 'react';
import type { ReactNode } from 'react';

export interface WizardStep {
  title: string;
  content: ReactNode;
  /** What must still be done before going on, as a sentence. */
  problem?: string;
}

interface WizardFrameProps {
  steps: WizardStep[];
  /** The buttons of the last step, which can be reached only when no earlier one has a problem. */
  finish: ReactNode;
  /** Once the job exists, earlier steps can no longer change it. */
  isLocked?: boolean;
  /** For a wizard that keeps track of its step itself. */
  at?: { position: number; onMove(position: number): void };
}

export function WizardFrame({ steps, finish, isLocked = false, at }: WizardFrameProps) {
  const [own, setOwn] = useState(0);
  const last = steps.length - 1;
  const position = isLocked ? last : Math.min(at?.position ?? own, last);
  const setPosition = at?.onMove ?? setOwn;
  const step = steps[position];
  const firstProblem = steps.findIndex(({ problem }) => problem !== undefined);
  const canReach = (index: number) =>
    !isLocked && (index <= position || firstProblem < 0 || index <= firstProblem);
  const isLast = position === last;
  const obstacle = firstProblem <= position ? steps[firstProblem]?.problem : undefined;

  return (
    <>
      <EuiStepsHorizontal
        size="s"
        style={{ marginTop: -24 }}
        steps={steps.map(({ title }, index) => ({
          title,
          status: index === position ? 'current' : index < position ? 'complete' : 'incomplete',
          disabled: index !== position && !canReach(index),
          onClick: () => setPosition(index),
        }))}
      />
      <EuiSpacer size="s" />
      <section key={position} aria-label={step?.title}>
        {step?.content}
      </section>
      <EuiHorizontalRule />
      <EuiFlexGroup gutterSize="m" alignItems="center" responsive={false} wrap>
        {position > 0 && !isLocked && (
          <EuiButtonEmpty iconType="arrowLeft" onClick={() => setPosition(position - 1)}>
            Back
          </EuiButtonEmpty>
        )}
        {isLast ? (
          finish
        ) : (
          <EuiButton
            fill
            iconType="arrowRight"
            iconSide="right"
            isDisabled={!canReach(position + 1)}
            onClick={() => setPosition(position + 1)}
          >
            Next
          </EuiButton>
        )}
        <EuiFlexItem>
          <EuiText size="s" color="subdued" aria-live="polite">
            {obstacle}
          </EuiText>
        </EuiFlexItem>
      </EuiFlexGroup>
    </>
  );
}
