import { EuiSpacer, EuiText } from '@elastic/eui';
import { useQuery } from '@tanstack/react-query';
import get from 'lodash/get';
import React from 'react';
import type { estypes } from '@elastic/elasticsearch';
import { hasStatus } from '../../common/errors';
import { isJsonObject } from '../../common/json';
import type { JsonObject } from '../../common/json';
import { useApi } from '../api/client';
import { DocumentsTable } from '../components/documents_table';
import { countOf } from '../components/format';
import { QueryResult } from '../components/query_result';
import { SmallNote } from '../components/text';

const SHOWN = 100;

interface Keyed {
  pivot?: { group_by: object };
  latest?: { unique_key: string[] };
}

const keyFieldsOf = ({ pivot, latest }: Keyed): string[] =>
  pivot ? Object.keys(pivot.group_by) : (latest?.unique_key ?? []);

interface RowsTableProps {
  caption: string;
  transform: Keyed;
  rows: JsonObject[];
}

/** Rows with their key first. A key that is a multi-field or a shape has no column of its own. */
export function RowsTable({ caption, transform, rows }: RowsTableProps) {
  const isShown = (field: string) =>
    rows.some((row) => {
      const value = field in row ? row[field] : get(row, field);
      return value !== undefined && !isJsonObject(value);
    });
  return (
    <DocumentsTable
      caption={caption}
      documents={rows}
      leading={keyFieldsOf(transform).filter(isShown)}
    />
  );
}

interface DestinationRowsProps {
  transform: Keyed;
  index: string;
  /** The rows are read again when this changes. */
  revision: unknown;
}

export function DestinationRows({ transform, index, revision }: DestinationRowsProps) {
  const { internal } = useApi();
  const body = { index, body: { size: SHOWN, track_total_hits: true } };
  const query = useQuery(
    ['transform rows', index, revision],
    ({ signal }) =>
      internal
        .post<estypes.SearchResponse<JsonObject>>('/sources/_search', { body, signal })
        .catch((error: unknown) => {
          if (hasStatus(error, 404)) return null;
          throw error;
        }),
    { keepPreviousData: true, cacheTime: 0 },
  );
  return (
    <QueryResult query={query} subject={`the rows of ${index}`}>
      {(answer) => {
        if (!answer)
          return (
            <EuiText size="s">
              {index} does not exist yet. Starting the transform creates it.
            </EuiText>
          );
        const { value: total } = answer.hits.total as estypes.SearchTotalHits;
        return (
          <>
            <SmallNote>
              {countOf(total, 'row')} in {index}
              {total > SHOWN && `, of which ${SHOWN} are shown`}
            </SmallNote>
            <EuiSpacer size="s" />
            {total > 0 && (
              <RowsTable
                caption={`Rows of ${index}`}
                transform={transform}
                rows={answer.hits.hits.map(({ _source = {} }) => _source)}
              />
            )}
          </>
        );
      }}
    </QueryResult>
  );
}
