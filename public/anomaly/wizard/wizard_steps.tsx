import { EuiAccordion, EuiButton, EuiCallOut, EuiSpacer } from '@elastic/eui';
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
import { applyRequests, ownChoicesAfter } from './draft';
import type { Draft } from './draft';
import { LaunchProgress, ResultsButton, useLaunch } from './launch';
import { ReviewStep } from './review_step';
import { dataProblem, detailsProblem, detectProblem } from './step_problems';
import { useWizard } from './use_wizard';
import type { WizardKind } from './wizard_kinds';
import { useProgressInUrl, useResumedProgress, useStepInUrl } from './wizard_url';

export function WizardSteps({ kind, initial }: { kind: WizardKind; initial: Draft }) {
  const resumed = useResumedProgress();
  const wizard = useWizard(kind, resumed.draft ?? initial, resumed.range);
  const step = useStepInUrl();
  const { draft, bounds } = wizard;
  const [typedQuery, setTypedQuery] = useState<TypedQuery>({
    text: resumed.query,
    query: resumed.query ? resumed.draft?.datafeed_config?.query : undefined,
  });
  const [brokenEditors, setBrokenEditors] = useState(0);
  const [followsChoice, setFollows] = useState(resumed.follows);
  const [validation, setValidation] = useState<ValidationResponse>();
  const launch = useLaunch(draft);

  const { edited, range } = wizard;
  const query = isEqual(edited.datafeed_config?.query, typedQuery.query) ? typedQuery.text : '';
  const changed = isEqual(edited, initial) ? undefined : edited;
  const progress = { draft: changed, range, query, follows: followsChoice };
  const fitsInUrl = useProgressInUrl(launch.isCreated ? undefined : progress);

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
        at={step}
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
      {!fitsInUrl && (
        <EuiCallOut
          size="s"
          color="warning"
          style={{ marginBottom: 16 }}
          title="This job is too long to keep in the page's address, so a reload would lose it. Copy its JSON to keep it."
        />
      )}
      {!launch.isCreated && (
        <EuiAccordion id="job-json" buttonContent="Edit as JSON" paddingSize="s">
          <JsonEditor
            label="Job JSON"
            helpText="You can also paste Console requests for a job and its datafeed."
            rows={22}
            value={draft}
            onChange={(_, requests) =>
              wizard.setEdited(ownChoicesAfter(applyRequests(draft, requests), draft, edited))
            }
            onValidityChange={onValidityChange}
          />
        </EuiAccordion>
      )}
    </>
  );
}
