import { useMutation, useQueryClient } from '@tanstack/react-query';
import { useEffect, useRef, useState } from 'react';
import type { Column } from '../../common/upload/columns';
import { importRows, type Destination, type Rejection } from '../../common/upload/import_rows';
import type { Table } from '../../common/upload/table';
import { apiPath, useApi, type ApiClient } from '../api/client';

export interface ImportRequest {
  table: Table;
  columns: Column[];
  index: string;
  append: boolean;
}

function destinationOf(internal: ApiClient, { index, append }: ImportRequest): Destination {
  const route = apiPath`/upload/${index}`;
  return {
    prepare: (fields) => internal.put(route, { body: { fields, append } }),
    async write(body) {
      const answer = await internal.post<{ rejections: Rejection[] }>(`${route}/_documents`, {
        body,
      });
      return answer.rejections;
    },
    finish: () => internal.post(`${route}/_finish`),
  };
}

/** Sends a file's rows to an index. Leaving the page stops it. */
export function useImport() {
  const { internal } = useApi();
  const queryClient = useQueryClient();
  const [loaded, setLoaded] = useState(0);
  const running = useRef<AbortController>();
  const stop = () => running.current?.abort(new Error('you stopped it'));
  useEffect(() => stop, []);

  const mutation = useMutation(
    (request: ImportRequest) => {
      const { signal } = (running.current = new AbortController());
      setLoaded(0);
      return importRows(request.table, request.columns, destinationOf(internal, request), {
        signal,
        onProgress: (count) => signal.aborted || setLoaded(count),
      });
    },
    { onSettled: () => void queryClient.invalidateQueries(['sources']) },
  );
  return { mutation, loaded, stop };
}
