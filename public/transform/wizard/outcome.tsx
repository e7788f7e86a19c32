import { EuiButton, EuiButtonEmpty, EuiCallOut } from '@elastic/eui';
import React from 'react';
import { ErrorCallout, QueryResult } from '../../components/query_result';
import { useLink } from '../../components/use_link';
import { PATHS, withParams } from '../../paths';
import { DestinationRows } from '../destination_rows';
import type { Draft } from '../form/draft';
import { Section, Stack } from '../form/section';
import { useTransformStats } from '../hooks';
import { Progress } from '../progress';
import type { useCreation } from './use_creation';

/** A transform that has just been created, followed until its rows are there. */
export function Outcome({ id, draft }: { id: string; draft: Draft }) {
  return (
    <QueryResult query={useTransformStats(id)} subject="the state of the transform">
      {([stats]) => {
        if (!stats) return null;
        const { checkpoint } = stats.checkpointing.last;
        const [issue] = stats.health.issues ?? [];
        return (
          <Stack>
            {issue ? (
              <ErrorCallout title={issue.issue} error={issue.details} />
            ) : (
              <EuiCallOut
                size="s"
                color="success"
                iconType="check"
                title={checkpoint > 0 ? `${id} has written its rows` : `Created ${id}`}
              />
            )}
            {stats.state === 'indexing' && <Progress stats={stats} />}
            {checkpoint > 0 && (
              <Section title="Rows">
                <DestinationRows
                  transform={draft}
                  index={draft.dest?.index ?? ''}
                  revision={checkpoint}
                />
              </Section>
            )}
          </Stack>
        );
      }}
    </QueryResult>
  );
}

interface FinishButtonsProps {
  id: string;
  creation: ReturnType<typeof useCreation>;
  isDisabled: boolean;
}

export function FinishButtons({ id, creation, isDisabled }: FinishButtonsProps) {
  const { saving, isCreated, isStarted, discoverUrl } = creation;
  const link = useLink();
  return (
    <>
      {!isStarted && (
        <EuiButton
          fill
          iconType="play"
          isDisabled={isDisabled}
          isLoading={saving.isLoading}
          onClick={() => saving.mutate(true)}
        >
          {isCreated ? 'Start' : 'Create and start'}
        </EuiButton>
      )}
      {isCreated ? (
        <EuiButton fill={isStarted} {...link(withParams(PATHS.transforms, { q: id }))}>
          Show in the list
        </EuiButton>
      ) : (
        <EuiButton isDisabled={isDisabled || saving.isLoading} onClick={() => saving.mutate(false)}>
          Create only
        </EuiButton>
      )}
      {discoverUrl && (
        <EuiButtonEmpty iconType="discoverApp" href={discoverUrl}>
          Open in Discover
        </EuiButtonEmpty>
      )}
    </>
  );
}
