import { EuiButton, EuiEmptyPrompt, EuiInMemoryTable, EuiLink } from '@elastic/eui';
import type { UseQueryResult } from '@tanstack/react-query';
import React, { useState } from 'react';
import type { ReactNode } from 'react';
import { ConfirmButton } from '../../components/confirm_button';
import { Page } from '../../components/page';
import { QueryResult } from '../../components/query_result';
import { useHost } from '../../host';

interface ResourceListProps<Item> {
  /** "filter list". */
  noun: string;
  purpose: string;
  query: UseQueryResult<Item[]>;
  idOf(item: Item): string;
  columns: Array<{ name: string; render(item: Item): ReactNode }>;
  deleteWarning: string;
  remove(item: Item): Promise<unknown>;
  /** For a new item, `item` is undefined. */
  renderEditor(item: Item | undefined, close: () => void): ReactNode;
}

/** The page for something that jobs share: filter lists or calendars. */
export function ResourceList<Item extends object>(props: ResourceListProps<Item>) {
  const { noun, purpose, query, idOf } = props;
  const { canWrite } = useHost();
  const [editing, setEditing] = useState<{ item?: Item }>();
  const close = () => {
    setEditing(undefined);
    void query.refetch();
  };
  const createButton = canWrite && (
    <EuiButton key="create" fill iconType="plusInCircle" onClick={() => setEditing({})}>
      Create {noun}
    </EuiButton>
  );
  const columns = [
    {
      name: 'ID',
      render: (item: Item) => <EuiLink onClick={() => setEditing({ item })}>{idOf(item)}</EuiLink>,
    },
    ...props.columns,
    {
      name: 'Actions',
      width: '80px',
      render: (item: Item) => (
        <ConfirmButton
          verb="Delete"
          subject={idOf(item)}
          icon="trash"
          warning={props.deleteWarning}
          run={() => props.remove(item).then(() => query.refetch())}
        />
      ),
    },
  ];
  return (
    <Page title="Anomaly detection" actions={[createButton]}>
      <QueryResult query={query} subject={`the ${noun}s`}>
        {(items) =>
          items.length === 0 ? (
            <EuiEmptyPrompt title={<h2>No {noun}s yet</h2>} body={<p>{purpose}</p>} />
          ) : (
            <EuiInMemoryTable<Item>
              tableCaption={`${noun}s`}
              items={items}
              columns={columns}
              search={{ box: { incremental: true } }}
              pagination={{ initialPageSize: 25 }}
            />
          )
        }
      </QueryResult>
      {editing && props.renderEditor(editing.item, close)}
    </Page>
  );
}
