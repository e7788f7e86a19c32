import {
  EuiButtonEmpty,
  EuiFlexGroup,
  EuiIcon,
  EuiPanel,
  EuiSpacer,
  EuiSwitch,
  EuiText,
} from '@elastic/eui';
import React, { useEffect } from 'react';
import type { PutJobRequest } from '../../../common/anomaly/api';
import { builtInOptionsOf } from '../../../common/anomaly/built_in_options';
import type { ValidationMessage, ValidationResponse } from '../../../common/anomaly/drafts';
import { describeDetector } from '../../../common/anomaly/job_config';
import type { Detector } from '../../../common/anomaly/job_config';
import { formatTime } from '../../components/format';
import { FactList } from '../../components/job_details';
import { ErrorCallout, QueryResult } from '../../components/query_result';
import { RequestReview } from '../../components/request_review';
import { useDebounced } from '../../components/use_debounced';
import { useHost } from '../../host';
import { jobPath } from '../jobs/operations';
import { withOption } from '../jobs/options';
import { indicesOf } from './draft';
import { useDraftQuery } from './use_wizard';
import type { Wizard } from './use_wizard';

const LOOKS = {
  success: { type: 'checkInCircleFilled', color: 'success' },
  info: { type: 'help', color: 'primary' },
  warning: { type: 'warning', color: 'warning' },
  error: { type: 'error', color: 'danger' },
};

function Finding({ wizard, finding }: { wizard: Wizard; finding: ValidationMessage }) {
  const { level, message, field, suggestion } = finding;
  return (
    <EuiFlexGroup
      component="div"
      gutterSize="s"
      alignItems="center"
      responsive={false}
      style={{ minHeight: 32 }}
    >
      <EuiIcon {...LOOKS[level]} aria-label={level} />
      <EuiText size="s">{message}</EuiText>
      {field && suggestion && (
        <EuiButtonEmpty
          size="s"
          style={{ flexShrink: 0 }}
          onClick={() => wizard.setEdited(withOption(wizard.edited, field, suggestion))}
        >
          Use {suggestion}
        </EuiButtonEmpty>
      )}
    </EuiFlexGroup>
  );
}

interface ReviewStepProps {
  wizard: Wizard;
  follows: boolean;
  onFollow(follows: boolean): void;
  onValidated(validation: ValidationResponse | undefined): void;
  /** Why the last attempt to create the job failed. */
  error: unknown;
}

export function ReviewStep({ wizard, follows, onFollow, onValidated, error }: ReviewStepProps) {
  const { timeZone } = useHost();
  const { draft, bounds } = wizard;
  const { job_id: id = '', ...body } = draft;
  const { detectors, influencers = [], bucket_span } = draft.analysis_config;
  const validation = useDraftQuery<ValidationResponse>(
    '/_ml/anomaly_detectors/_validate',
    useDebounced(
      bounds && !wizard.isEstimating ? { ...draft, start: bounds.from, end: bounds.to } : undefined,
    ),
  );
  useEffect(() => onValidated(validation.data), [onValidated, validation.data]);

  return (
    <>
      <EuiPanel hasBorder>
        <FactList
          facts={[
            ['Job ID', id],
            ['Source', indicesOf(draft).join(', ')],
            [
              'Detectors',
              detectors.map((detector) => describeDetector(detector as Detector)).join('; '),
            ],
            ['Influencers', influencers.join(', ') || 'None'],
            ['Bucket span', bucket_span],
            ['Analyses from', formatTime(bounds?.from, timeZone)],
            ['Until', follows ? 'You stop it' : formatTime(bounds?.to, timeZone)],
          ]}
        />
        <EuiSpacer size="m" />
        <EuiSwitch
          label="Keep analysing new data as it arrives"
          checked={follows}
          onChange={() => onFollow(!follows)}
        />
      </EuiPanel>
      <EuiSpacer size="m" />
      {bounds && (
        <QueryResult query={validation} subject="the job's validation" height={64}>
          {({ messages }) =>
            messages.map((finding) => (
              <Finding key={finding.id + finding.message} {...{ wizard, finding }} />
            ))
          }
        </QueryResult>
      )}
      <EuiSpacer size="m" />
      <RequestReview
        feature="anomaly"
        builtInOptions={builtInOptionsOf(draft as PutJobRequest)}
        request={{ method: 'PUT', path: jobPath(id), body }}
      />
      {error ? <ErrorCallout title="Could not create the job" error={error} /> : null}
    </>
  );
}
