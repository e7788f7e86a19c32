import { EuiAccordion, EuiButton, EuiSpacer } from '@elastic/eui';
import isEqual from 'lodash/isEqual';
import React, { useState } from 'react';
import type { ValidationResponse } from '../../../common/anomaly/drafts';
import { DAY } from '../../../common/duration';
import { JsonEditor } from '../../components/json_editor';
import { WizardFrame } from '../../components/wizard_frame';
import { DataStep } from './data_step';
import type { TypedQuery } from './data_step';
import { DetailsStep } from './details_step';
import { DetectStep } from './detect_step';
import { applyRequests } from './draft';
import type { Draft } from './draft';
import { LaunchProgress, ResultsButton, useLaunch } from './launch';
import { ReviewStep } from './review_step';
import { dataProblem, detailsProblem, detectProblem } from './step_problems';
import { useWizard } from './use_wizard';
import type { WizardKind } from './wizard_kinds';
import { useProgressInUrl, useResumedProgress } from './wizard_url';

export function WizardSteps({ kind, initial }: { kind: WizardKind; initial: Draft }) {
  const resumed = useResumedProgress();
  const wizard = useWizard(kind, resumed.draft ?? initial, resumed.range);
  const [step, setStep] = useState(resumed.step);
  const { draft, bounds } = wizard;
  const [typedQuery, setTypedQuery] = useState<TypedQuery>({
    text: resumed.query,
    query: resumed.query ? resumed.draft?.datafeed_config?.query : undefined,
  });
  const [brokenEditors, setBrokenEditors] = useState(0);
  const [followsChoice, setFollows] = useState<boolean>();
  const [validation, setValidation] = useState<ValidationResponse>();
  const launch = useLaunch(draft);

  const { edited, range } = wizard;
  const query = isEqual(edited.datafeed_config?.query, typedQuery.query) ? typedQuery.text : '';
  const changed = isEqual(edited, initial) ? undefined : edited;
  useProgressInUrl(launch.isCreated ? undefined : { step, draft: changed, range, query });

  // Following a source that ended long ago would report one long outage.
  const follows = followsChoice ?? (bounds !== undefined && bounds.to > Date.now() - DAY);
  const onValidityChange = (isValid: boolean) =>
    setBrokenEditors((count) => count + (isValid ? -1 : 1));
  const jsonProblem = brokenEditors > 0 ? 'Correct the JSON first.' : undefined;
  const problems = {
    data: jsonProblem ?? dataProblem(wizard),
    detect: detectProblem(wizard),
    details: launch.isIdle ? detailsProblem(wizard) : undefined,
  };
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
      isDisabled={
        Object.values(problems).some(Boolean) ||
        wizard.problems.length > 0 ||
        validation?.valid === false
      }
      onClick={() => launch.start({ start: bounds?.from, end: follows ? undefined : bounds?.to })}
    >
      Create and start
    </EuiButton>
  );
  return (
    <>
      <WizardFrame
        at={{ position: step, onMove: setStep }}
        isLocked={launch.isCreated}
        finish={launch.isCreated ? <ResultsButton id={launch.id} /> : createButton}
        steps={[
          {
            title: 'Data',
            content: <DataStep {...form} typedQuery={typedQuery} onTypedQuery={setTypedQuery} />,
            problem: problems.data,
          },
          { title: 'Detect', content: <DetectStep {...form} />, problem: problems.detect },
          {
            title: 'Details',
            content: <DetailsStep {...form} />,
            problem: problems.details,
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
