import { EuiButton, EuiFlexGroup } from '@elastic/eui';
import { useMutation, useQuery } from '@tanstack/react-query';
import pLimit from 'p-limit';
import React from 'react';
import type { Verification } from '../../../common/transform/responses';
import { useApi } from '../../api/client';
import { Flyout } from '../../components/flyout';
import { Stack } from '../../components/form_fields';
import { countOf } from '../../components/format';
import { ICON } from '../../components/icons';
import { ErrorCallout, QueryResult } from '../../components/query_result';
import { Section, SmallNote } from '../../components/text';
import { useHost } from '../../host';
import { transformPath, useRefreshTransforms } from '../hooks';
import { Differences } from './differences';
import type { TransformRow } from './transform_row';
import { REPAIR_EFFECT } from './use_actions';

/** Each verification reads a whole source. */
const inTurn = pLimit(2);

function Check({ row: { id, runner } }: { row: TransformRow }) {
  const { api } = useApi();
  const { canWrite, toasts } = useHost();
  const refresh = useRefreshTransforms();
  const query = useQuery(
    ['transform verification', id],
    ({ signal }) =>
      inTurn(() => api.post<Verification>(`${transformPath(id)}/_verify`, { signal })),
    { cacheTime: 0, staleTime: Infinity },
  );
  const repair = useMutation(async () => {
    const { missing, stale, orphaned } = await api.post<Verification>(
      `${transformPath(id)}/_repair`,
    );
    toasts.success(`Repaired ${countOf(missing + stale + orphaned, 'row')} of ${id}`);
    await Promise.all([query.refetch(), refresh()]);
  });
  const remedy =
    runner === 'tidemark'
      ? REPAIR_EFFECT
      : 'Only Elasticsearch can write these rows. Reset and start the transform to rebuild them, or clone it to the built-in runner, which can repair them in place.';
  return (
    <QueryResult query={query} subject="the differences" height={80}>
      {(result) => (
        <Stack gap={16}>
          <Differences result={result} />
          {repair.isError && <ErrorCallout title="Could not repair" error={repair.error} />}
          {!result.consistent && canWrite && (
            <EuiFlexGroup gutterSize="m" alignItems="center" responsive={false}>
              {runner === 'tidemark' && (
                <EuiButton
                  fill
                  iconType={ICON.wrench}
                  style={{ flexShrink: 0 }}
                  isLoading={repair.isLoading}
                  onClick={() => repair.mutate()}
                >
                  Repair
                </EuiButton>
              )}
              <SmallNote>{remedy}</SmallNote>
            </EuiFlexGroup>
          )}
        </Stack>
      )}
    </QueryResult>
  );
}

export function VerifyFlyout({ rows, onClose }: { rows: TransformRow[]; onClose(): void }) {
  const only = rows.length === 1 ? rows[0] : undefined;
  const title = `Verify ${only?.id ?? countOf(rows.length, 'transform')}`;
  return (
    <Flyout
      title={title}
      description="Every row is computed again from the source, and compared with the destination."
      size="l"
      maxWidth={860}
      onClose={onClose}
    >
      {only ? (
        <Check row={only} />
      ) : (
        <Stack>
          {rows.map((row) => (
            <Section key={row.id} title={row.id}>
              <Check row={row} />
            </Section>
          ))}
        </Stack>
      )}
    </Flyout>
  );
}
