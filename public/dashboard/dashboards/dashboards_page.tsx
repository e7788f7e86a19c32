import React from 'react';
import { formatNumber, formatTime } from '../../components/format';
import { ItemList } from '../../components/item_list';
import { useHost } from '../../host';
import { PATHS } from '../../paths';
import { useSavedActions, useSavedItems } from '../saved_hooks';

export function DashboardsPage() {
  const { timeZone } = useHost();
  const { remove } = useSavedActions('dashboards');
  return (
    <ItemList
      title="Dashboards"
      noun="dashboard"
      purpose="A dashboard shows rollup charts, anomaly swim lanes and series under one time range and one set of filters."
      query={useSavedItems('dashboards')}
      nameOf={({ content }) => content.title}
      columns={[
        { name: 'Panels', render: ({ content }) => formatNumber(content.panels.length) },
        { name: 'Changed', render: ({ updated_at }) => formatTime(updated_at, timeZone) },
      ]}
      deleteWarning="Its layout is lost. The visualizations on it stay."
      remove={({ id }) => remove(id)}
      editor={{ pathOf: (item) => `${PATHS.dashboards}/${item?.id ?? 'new'}` }}
    />
  );
}
