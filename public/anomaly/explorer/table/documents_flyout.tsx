import {
  EuiAccordion,
  EuiButton,
  EuiCallOut,
  EuiCodeBlock,
  EuiText,
  useGeneratedHtmlId,
} from '@elastic/eui';
import { useQuery } from '@tanstack/react-query';
import React, { useMemo } from 'react';
import type { Anomaly, SourceDocuments } from '../../../../common/anomaly/explorer';
import { contributingSpan, seriesKeyOf } from '../../../../common/anomaly/explorer_records';
import { stringifyJson } from '../../../../common/json';
import { DocumentsTable } from '../../../components/documents_table';
import { countOf, formatTime } from '../../../components/format';
import { ErrorCallout, QueryResult } from '../../../components/query_result';
import { formatSpan } from '../../../components/time_labels';
import { useHost } from '../../../host';
import { useSourceDocuments } from '../../results/result_queries';
import { AnomalyFlyout } from '../anomaly_flyout';
import { Nothing, Row, Stack } from '../layout';

/** Only Kibana has Discover. */
function DiscoverButton({
  found: { indices, time_field, from, to, query },
}: {
  found: SourceDocuments;
}) {
  const { dataViews } = useHost();
  // Discover includes the end of its range, which belongs to the next bucket.
  const search = { index: indices, timeField: time_field, from, to: to - 1, query };
  const url = useQuery(
    ['discover', stringifyJson(search)],
    () => dataViews?.discoverUrl(search) ?? null,
  );
  if (url.isError) return <ErrorCallout title="Could not link to Discover" error={url.error} />;
  return url.data ? (
    <EuiButton size="s" iconType="discoverApp" href={url.data}>
      Open in Discover
    </EuiButton>
  ) : null;
}

function toConsoleRequest(found: SourceDocuments): string {
  const { indices, time_field, from, to, query, runtime_mappings } = found;
  const during = { range: { [time_field]: { gte: from, lt: to, format: 'epoch_millis' } } };
  const body = {
    runtime_mappings,
    query: { bool: { filter: [query, during] } },
    sort: [time_field],
  };
  return `POST ${indices.join(',')}/_search\n${stringifyJson(body, 2)}`;
}

function Documents({ found, leading }: { found: SourceDocuments; leading: string[] }) {
  const { timeZone } = useHost();
  const { count, documents, time_field, unfiltered_fields } = found;
  const id = useGeneratedHtmlId();
  const rows = useMemo(
    () =>
      documents.map(({ time, source }) => ({
        ...source,
        [time_field]: formatTime(time, timeZone),
      })),
    [documents, time_field, timeZone],
  );
  const shown = count > rows.length ? `The first ${rows.length} of ` : '';
  const present = leading.filter((name) => rows.some((row) => Object.hasOwn(row, name)));
  return (
    <Stack>
      <Row style={{ justifyContent: 'space-between' }}>
        <EuiText size="s">
          {shown}
          {countOf(count, 'document')} in {found.indices.join(', ')}, {formatSpan(found, timeZone)}
        </EuiText>
        <DiscoverButton found={found} />
      </Row>
      {unfiltered_fields.length > 0 && (
        <EuiCallOut
          size="s"
          title={`These are not narrowed by ${unfiltered_fields.join(' or ')}: the datafeed computes it, so no query can filter by it.`}
        />
      )}
      {count === 0 ? (
        <Nothing>Either their absence is the anomaly, or they have since been deleted.</Nothing>
      ) : (
        <DocumentsTable
          caption="Source documents"
          documents={rows}
          leading={[time_field, ...present]}
          pageSize={15}
        />
      )}
      <EuiAccordion id={id} buttonContent="The search that finds them" paddingSize="s">
        <EuiCodeBlock isCopyable language="json" paddingSize="m" fontSize="s">
          {toConsoleRequest(found)}
        </EuiCodeBlock>
      </EuiAccordion>
    </Stack>
  );
}

export function DocumentsFlyout({ anomaly, onClose }: { anomaly: Anomaly; onClose(): void }) {
  const key = seriesKeyOf(anomaly);
  const query = useSourceDocuments({ ...key, ...contributingSpan(anomaly) });
  const leading = [...key.entities.map(({ field }) => field), anomaly.field_name ?? ''];
  return (
    <AnomalyFlyout title="Source documents" size="l" {...{ anomaly, onClose }}>
      <QueryResult query={query} subject="the documents">
        {(found) => <Documents {...{ found, leading }} />}
      </QueryResult>
    </AnomalyFlyout>
  );
}
