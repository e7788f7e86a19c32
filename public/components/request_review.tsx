import { EuiAccordion, EuiCallOut, EuiSpacer, useGeneratedHtmlId } from '@elastic/eui';
import React from 'react';
import { PUBLIC_API } from '../../common/api_paths';
import type { Feature } from '../../common/jobs';
import { chooseRunner } from '../../common/runner_choice';
import { useStatus } from '../api/cluster_hooks';
import { formatConsoleRequest } from './console_request';
import { RUNNER_NAMES } from './job_badges';
import { JsonView } from './json_editor';

interface RequestReviewProps {
  feature: Feature;
  /** The options in use that only the built-in runner has. */
  builtInOptions?: string[];
  /** The creating request, with its path under the API's root. */
  request: { method: string; path: string; body: unknown };
}

/** For a wizard's last step: who will run the job and why, and the request to copy. */
export function RequestReview({ feature, builtInOptions, request }: RequestReviewProps) {
  const status = useStatus().data?.features[feature];
  // Options are no reason where the cluster would not run the job anyway.
  const deciding = status?.default_runner === 'elasticsearch' ? builtInOptions : [];
  const choice = status && chooseRunner(status, deciding);
  return (
    <>
      {choice && (
        <EuiCallOut size="s" title={`${RUNNER_NAMES[choice.runner]} will run this job`}>
          <p>{choice.reason}</p>
        </EuiCallOut>
      )}
      <EuiSpacer size="m" />
      <EuiAccordion id={useGeneratedHtmlId()} buttonContent="Request to copy" paddingSize="s">
        <JsonView value={formatConsoleRequest({ ...request, path: PUBLIC_API + request.path })} />
      </EuiAccordion>
    </>
  );
}
