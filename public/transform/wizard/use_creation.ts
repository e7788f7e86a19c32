import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { messageOf } from '../../../common/errors';
import { useApi } from '../../api/client';
import { useHost } from '../../host';
import type { Draft } from '../form/draft';
import { transformPath, useRefreshTransforms } from '../hooks';
import type { Choices } from './destination_step';

/** Creates the transform, and starts it if asked. A start that fails can be tried again. */
export function useCreation(draft: Draft, { id, runner, dataView }: Choices) {
  const { api } = useApi();
  const { dataViews, toasts } = useHost();
  const refresh = useRefreshTransforms();
  const [isCreated, setCreated] = useState(false);
  const [isStarted, setStarted] = useState(false);
  const [discoverUrl, setDiscoverUrl] = useState<string>();

  async function addDataView(title: string) {
    const byDate = Object.entries(draft.pivot?.group_by ?? {}).find(
      ([, group]) => group.date_histogram,
    );
    try {
      setDiscoverUrl((await dataViews?.create({ title, timeFieldName: byDate?.[0] }))?.url);
    } catch (error) {
      toasts.error('Could not create the data view', messageOf(error));
    }
  }

  const saving = useMutation(async (starts: boolean) => {
    if (!isCreated) {
      await api.put(transformPath(id), {
        body: draft,
        query: { runner },
      });
      setCreated(true);
    }
    if (starts) {
      await api.post(`${transformPath(id)}/_start`);
      setStarted(true);
    }
    if (dataView && draft.dest?.index && !discoverUrl) await addDataView(draft.dest.index);
    await refresh();
  });
  return { saving, isCreated, isStarted, discoverUrl };
}
