import React from 'react';
import { formatTime, humanize } from '../../components/format';
import { ItemList } from '../../components/item_list';
import { useHost } from '../../host';
import { PATHS } from '../../paths';
import { useSavedActions, useSavedItems } from '../saved_hooks';

export function VisualizationsPage() {
  const { timeZone } = useHost();
  const { remove } = useSavedActions('visualizations');
  const patterns = useSavedItems('patterns').data;
  const patternName = (wanted: string) => patterns?.find(({ id }) => id === wanted)?.content.title;
  return (
    <ItemList
      title="Rollups"
      noun="visualization"
      purpose="A visualization charts a rollup index pattern, and can be put on dashboards."
      query={useSavedItems('visualizations')}
      nameOf={({ content }) => content.title}
      columns={[
        { name: 'Type', render: ({ content }) => humanize(content.type) },
        { name: 'Index pattern', render: ({ content }) => patternName(content.pattern_id) },
        { name: 'Changed', render: ({ updated_at }) => formatTime(updated_at, timeZone) },
      ]}
      deleteWarning="The chart is lost. One that a dashboard shows cannot be deleted."
      remove={({ id }) => remove(id)}
      editor={{ pathOf: (item) => `${PATHS.visualizations}/${item?.id ?? 'new'}` }}
    />
  );
}
