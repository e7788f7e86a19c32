import React from 'react';
import { Stack } from '../../components/form_fields';
import { ErrorCallout, QueryResult } from '../../components/query_result';
import { Section } from '../../components/text';
import { DestinationRows } from '../destination_rows';
import type { Draft } from '../form/draft';
import { useTransformStats } from '../hooks';
import { Progress } from '../progress';

/** A transform that has just been started, followed until its rows are there. */
export function Outcome({ id, draft }: { id: string; draft: Draft }) {
  return (
    <QueryResult query={useTransformStats(id)} subject="the state of the transform">
      {([stats]) => {
        if (!stats) return null;
        const { checkpoint } = stats.checkpointing.last;
        const [issue] = stats.health.issues ?? [];
        return (
          <Stack>
            {issue && <ErrorCallout title={issue.issue} error={issue.details} />}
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
