import { EuiButton, EuiCallOut, EuiFlexGroup, EuiSpacer, EuiSwitch } from '@elastic/eui';
import React from 'react';
import type { ReactNode } from 'react';
import { TidemarkError } from '../../../common/errors';
import type { RollupConfig } from '../../../common/rollup/job_config';
import { FactList } from '../../components/job_details';
import { ErrorCallout } from '../../components/query_result';
import { RequestReview } from '../../components/request_review';
import { useHost } from '../../host';
import { factsOf } from '../job_facts';
import type { Creation } from './use_creation';

function Failure({ job, creation: { mutation } }: { job: RollupConfig; creation: Creation }) {
  const { error, variables, mutate } = mutation;
  if (!(error instanceof TidemarkError) || error.type !== 'existing_data_exception') {
    return <ErrorCallout title="Could not create the job" error={error} />;
  }
  const retry = (existing_data: 'keep' | 'delete') =>
    mutate({ starts: variables?.starts ?? false, existing_data });
  const canKeep = error.message.includes('existing_data=keep');
  return (
    <EuiCallOut
      color="warning"
      role="alert"
      title={`An earlier job called ${job.id} left rows in ${job.rollup_index}`}
    >
      <p>
        {canKeep
          ? 'The new job can go on from them. '
          : 'It had other settings, so the new job cannot go on from them. '}
        If you delete them, only what is still in the source is rolled up again. Or go back and
        choose other names.
      </p>
      <EuiFlexGroup gutterSize="s" responsive={false}>
        {canKeep && (
          <EuiButton size="s" color="warning" fill onClick={() => retry('keep')}>
            Keep the rows and create
          </EuiButton>
        )}
        <EuiButton size="s" color="danger" onClick={() => retry('delete')}>
          Delete the rows and create
        </EuiButton>
      </EuiFlexGroup>
    </EuiCallOut>
  );
}

interface ReviewStepProps {
  job: RollupConfig;
  creation: Creation;
  preview: ReactNode;
}

export function ReviewStep({ job, creation, preview }: ReviewStepProps) {
  const { mutation, request, builtInOptions, hasChoice, prefersBuiltIn, setPrefersBuiltIn } =
    creation;
  return (
    <>
      <FactList facts={[['Job ID', job.id], ...factsOf(job)]} />
      <EuiSpacer />
      {preview}
      <EuiSpacer />
      {hasChoice && (
        <>
          <EuiSwitch
            label="Use Tidemark’s runner, which picks up late data and can be edited"
            checked={prefersBuiltIn}
            onChange={() => setPrefersBuiltIn(!prefersBuiltIn)}
          />
          <EuiSpacer size="m" />
        </>
      )}
      <RequestReview feature="rollup" builtInOptions={builtInOptions} request={request} />
      {mutation.isError && (
        <>
          <EuiSpacer size="m" />
          <Failure job={job} creation={creation} />
        </>
      )}
    </>
  );
}

export function CreateButtons({ creation: { mutation } }: { creation: Creation }) {
  const { canWrite } = useHost();
  const button = (starts: boolean) => ({
    isDisabled: !canWrite || mutation.isLoading,
    isLoading: mutation.isLoading && mutation.variables?.starts === starts,
    onClick: () => mutation.mutate({ starts }),
  });
  return (
    <>
      <EuiButton fill iconType="play" {...button(true)}>
        Create and start
      </EuiButton>
      <EuiButton {...button(false)}>Create only</EuiButton>
    </>
  );
}
