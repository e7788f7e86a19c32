import { EuiButtonEmpty, EuiText } from '@elastic/eui';
import { useQuery } from '@tanstack/react-query';
import pick from 'lodash/pick';
import React, { lazy, Suspense, useState } from 'react';
import type { Cause, Explanation } from '../../../../common/anomaly/explanation';
import { seriesKeyOf, SPLIT_ROLES } from '../../../../common/anomaly/explorer_records';
import { peakRecordOf } from '../../../../common/anomaly/incident_records';
import type { Incident } from '../../../../common/anomaly/incidents';
import { MINUTE } from '../../../../common/duration';
import { apiPath, useApi } from '../../../api/client';
import { ICON } from '../../../components/icons';
import { ManualLink } from '../../../components/manual_link';
import { QueryResult } from '../../../components/query_result';
import { SmallNote } from '../../../components/text';
import { Section } from '../layout';
import { CauseRow } from './cause_row';
import { describeBaseline } from './cause_text';

const CauseDocuments = lazy(async () => ({
  default: (await import('./cause_documents')).CauseDocuments,
}));

/** It is costly, so a refresh of the page asks again only if the incident has grown. */
function useExplanation(incident: Incident) {
  const { api } = useApi();
  const { job_id, detector_index, start, end, causes } = incident;
  const values = SPLIT_ROLES.map((role) => `${role}_field_value` as const);
  const body = { detector_index, start, end, ...pick({ ...incident, ...causes?.[0] }, values) };
  return useQuery(
    ['explanation', job_id, body],
    ({ signal }) =>
      api.post<Explanation>(apiPath`/_ml/anomaly_detectors/${job_id}/_explain`, { body, signal }),
    { staleTime: 5 * MINUTE, keepPreviousData: true },
  );
}

/** The field values that explain an incident, each leading to its documents. */
export function WhatChanged({ incident }: { incident: Incident }) {
  const query = useExplanation(incident);
  const [opened, setOpened] = useState<{ cause?: Cause }>();
  const span = { from: incident.start, to: incident.end };
  return (
    <Section
      title="What changed?"
      subtitle={query.data && describeBaseline(query.data)}
      isBusy={query.isLoading || query.isPreviousData}
      tools={
        <EuiButtonEmpty size="xs" iconType={ICON.documents} onClick={() => setOpened({})}>
          All documents
        </EuiButtonEmpty>
      }
    >
      <QueryResult query={query} subject="what changed" height={64}>
        {(explanation) => (
          <>
            {explanation.causes.length === 0 ? (
              <EuiText size="s">
                {explanation.summary}{' '}
                <ManualLink to="what-changed">How causes are found</ManualLink>
              </EuiText>
            ) : (
              <ol aria-label="Causes">
                {explanation.causes.map((cause) => (
                  <CauseRow
                    key={JSON.stringify(cause.terms)}
                    {...{ cause, explanation }}
                    incident={span}
                    onDocuments={() => setOpened({ cause })}
                  />
                ))}
              </ol>
            )}
            {explanation.notices.map((notice) => (
              <SmallNote key={notice}>{notice}</SmallNote>
            ))}
          </>
        )}
      </QueryResult>
      {opened && (
        <Suspense fallback={null}>
          <CauseDocuments
            series={seriesKeyOf(peakRecordOf(incident))}
            measured={incident.field_name}
            span={span}
            cause={opened.cause}
            baseline={query.data?.baseline}
            onClose={() => setOpened(undefined)}
          />
        </Suspense>
      )}
    </Section>
  );
}
