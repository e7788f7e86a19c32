import { EuiCheckbox, EuiFormFieldset, EuiFormRow, EuiSpacer, EuiTextArea } from '@elastic/eui';
import { useQuery } from '@tanstack/react-query';
import xor from 'lodash/xor';
import React, { useState } from 'react';
import type { Filter } from '../../../common/anomaly/api';
import { referencedFilterIds } from '../../../common/anomaly/rules';
import { apiPath, useApi } from '../../api/client';
import { TextField } from '../../components/form_fields';
import { FormFlyout } from '../../components/form_flyout';
import { countOf, formatNumber } from '../../components/format';
import { ItemList } from '../../components/item_list';
import { useHost } from '../../host';
import { useJobOverviews } from '../jobs/hooks';
import { itemChanges, itemsAsText, itemsIn, itemsOffLines } from './item_changes';

const filterPath = (id: string) => apiPath`/_ml/filters/${id}`;

function FilterEditor({ filter, onClose }: { filter?: Filter; onClose(): void }) {
  const { api } = useApi();
  const { canWrite } = useHost();
  const [id, setId] = useState(filter?.filter_id);
  const [description, setDescription] = useState(filter?.description);
  const [text, setText] = useState(itemsAsText(filter?.items ?? []));
  const items = itemsIn(text);
  const odd = itemsOffLines(filter?.items ?? []);
  const [dropped, setDropped] = useState<string[]>([]);

  function save() {
    const path = filterPath(id ?? '');
    if (!filter) return api.put(path, { body: { description, items } });
    const { add_items, remove_items } = itemChanges(filter.items, text);
    const body = {
      description: description ?? '',
      add_items,
      remove_items: [...remove_items, ...dropped],
    };
    return api.post(`${path}/_update`, { body });
  }

  return (
    <FormFlyout
      title={filter?.filter_id ?? 'New filter list'}
      canSave={!!id}
      save={save}
      onClose={onClose}
    >
      <TextField label="ID" value={id} onChange={setId} isDisabled={!!filter} />
      <TextField
        label="Description"
        value={description}
        onChange={setDescription}
        isDisabled={!canWrite}
      />
      <EuiFormRow
        fullWidth
        label="Items"
        helpText={`${countOf(items.length, 'item')}. One on each line; a * at either end matches any text.`}
      >
        <EuiTextArea
          fullWidth
          rows={16}
          readOnly={!canWrite}
          value={text}
          onChange={(event) => setText(event.target.value)}
        />
      </EuiFormRow>
      {odd.length > 0 && (
        <>
          <EuiSpacer size="m" />
          <EuiFormFieldset
            legend={{ children: 'Items that a line cannot show. Untick one to remove it.' }}
          >
            {odd.map((item, at) => (
              <EuiCheckbox
                key={item}
                id={`odd-item-${at}`}
                label={JSON.stringify(item)}
                disabled={!canWrite}
                checked={!dropped.includes(item)}
                onChange={() => setDropped(xor(dropped, [item]))}
              />
            ))}
          </EuiFormFieldset>
        </>
      )}
    </FormFlyout>
  );
}

export function FiltersPage() {
  const { api } = useApi();
  const jobs = useJobOverviews().data ?? [];
  const query = useQuery(['filter lists'], async ({ signal }) => {
    const options = { query: { size: 10_000 }, signal };
    return (await api.get<{ filters: Filter[] }>('/_ml/filters', options)).filters;
  });
  const usersOf = ({ filter_id }: Filter) =>
    jobs
      .filter(({ job }) => referencedFilterIds(job.analysis_config.detectors).includes(filter_id))
      .map(({ job }) => job.job_id);
  return (
    <ItemList<Filter>
      title="Anomaly detection"
      noun="filter list"
      purpose="A filter list names values, such as trusted hosts, that a rule should or should not report."
      query={query}
      nameOf={({ filter_id }) => filter_id}
      columns={[
        { name: 'Description', render: ({ description }) => description },
        { name: 'Items', render: ({ items }) => formatNumber(items.length) },
        { name: 'Used by', render: (filter) => usersOf(filter).join(', ') || 'No job' },
      ]}
      deleteWarning="Its items are lost. A list that a job's rules use cannot be deleted."
      remove={({ filter_id }) => api.delete(filterPath(filter_id))}
      editor={{ render: (filter, close) => <FilterEditor filter={filter} onClose={close} /> }}
    />
  );
}
