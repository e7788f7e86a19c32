import { EuiAccordion, EuiButton, EuiSpacer } from '@elastic/eui';
import React, { useState } from 'react';
import type { ValidationResponse } from '../../../common/anomaly/drafts';
import { DAY } from '../../../common/duration';
import { JsonEditor } from '../../components/json_editor';
import { WizardFrame } from '../../components/wizard_frame';
import { useJobNames } from '../jobs/hooks';
import { DataStep } from './data_step';
import { DetailsStep } from './details_step';
import { DetectStep } from './detect_step';
import { applyRequests } from './draft';
import type { Draft } from './draft';
import { LaunchProgress, ResultsButton, useLaunch } from './launch';
import { ReviewStep } from './review_step';
import { dataProblem, detailsProblem, detectProblem } from './step_problems';
import { useWizard } from './use_wizard';
import type { WizardKind } from './wizard_kinds';

export function WizardSteps({ kind, initial }: { kind: WizardKind; initial: Draft }) {
  const wizard = useWizard(kind, initial);
  const { draft, bounds } = wizard;
  const { ids } = useJobNames();
  const [typedQuery, setTypedQuery] = useState<{ text: string; query?: object }>({ text: '' });
  const [brokenEditors, setBrokenEditors] = useState(0);
  const [followsChoice, setFollows] = useState<boolean>();
  const [validation, setValidation] = useState<ValidationResponse>();
  const launch = useLaunch(draft);

  // Following a source that ended long ago would report one long outage.
  const follows = followsChoice ?? (bounds !== undefined && bounds.to > Date.now() - DAY);
  const onValidityChange = (isValid: boolean) =>
    setBrokenEditors((count) => count + (isValid ? -1 : 1));
  const jsonProblem = brokenEditors > 0 ? 'Correct the JSON first.' : undefined;
  const form = { wizard, onValidityChange };

  const review = launch.isCreated ? (
    <LaunchProgress launch={launch} bounds={bounds} />
  ) : (
    <ReviewStep
      {...{ wizard, follows }}
      error={launch.error}
      onFollow={setFollows}
      onValidated={setValidation}
    />
  );
  const createButton = (
    <EuiButton
      fill
      isLoading={launch.isLoading}
      isDisabled={wizard.problems.length > 0 || !!jsonProblem || validation?.valid === false}
      onClick={() => launch.start({ start: bounds?.from, end: follows ? undefined : bounds?.to })}
    >
      Create and start
    </EuiButton>
  );
  return (
    <>
      <WizardFrame
        isLocked={launch.isCreated}
        finish={launch.isCreated ? <ResultsButton id={launch.id} /> : createButton}
        steps={[
          {
            title: 'Data',
            content: <DataStep {...form} typedQuery={typedQuery} onTypedQuery={setTypedQuery} />,
            problem: jsonProblem ?? dataProblem(wizard),
          },
          { title: 'Detect', content: <DetectStep {...form} />, problem: detectProblem(wizard) },
          {
            title: 'Details',
            content: <DetailsStep {...form} />,
            problem: launch.isIdle ? detailsProblem(wizard, ids) : undefined,
          },
          { title: 'Review', content: review },
        ]}
      />
      <EuiSpacer />
      {!launch.isCreated && (
        <EuiAccordion id="job-json" buttonContent="Edit as JSON" paddingSize="s">
          <JsonEditor
            label="Job JSON"
            helpText="You can also paste Console requests for a job and its datafeed."
            rows={22}
            value={draft}
            onChange={(_, requests) => wizard.setEdited(applyRequests(draft, requests))}
            onValidityChange={onValidityChange}
          />
        </EuiAccordion>
      )}
    </>
  );
}
