import { useMutation } from '@tanstack/react-query';
import { messageOf } from '../../../common/errors';
import { useHost } from '../../host';
import type { Draft } from '../form/draft';

/** Creates a data view of the destination, in time order if the rows are grouped by date. */
export function useDataView({ dest, pivot }: Draft) {
  const { dataViews, toasts } = useHost();
  const byDate = Object.entries(pivot?.group_by ?? {}).find(([, group]) => group.date_histogram);
  return useMutation(
    async () => dataViews?.create({ title: dest?.index ?? '', timeFieldName: byDate?.[0] }),
    { onError: (error) => toasts.error('Could not create the data view', messageOf(error)) },
  );
}
