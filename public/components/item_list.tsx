import {
  EuiButton,
  EuiEmptyPrompt,
  EuiFieldSearch,
  EuiInMemoryTable,
  EuiLink,
  EuiSpacer,
} from '@elastic/eui';
import type { UseQueryResult } from '@tanstack/react-query';
import React, { useState } from 'react';
import type { ReactNode } from 'react';
import { useHost } from '../host';
import { ConfirmButton } from './confirm_button';
import { Page } from './page';
import { QueryResult } from './query_result';
import { useLink } from './use_link';

const PAGE_SIZE = 25;

interface ItemListProps<Item> {
  title: string;
  /** "filter list". */
  noun: string;
  /** Shown while there are none. */
  purpose: string;
  query: UseQueryResult<Item[]>;
  nameOf(item: Item): string;
  columns: Array<{ name: string; width?: string; render(item: Item): ReactNode }>;
  deleteWarning: string;
  remove(item: Item): Promise<unknown>;
  /** Where an item is edited: on a page of its own, or over the list. A new one is undefined. */
  editor:
    | { pathOf(item?: Item): string }
    | { render(item: Item | undefined, close: () => void): ReactNode };
}

/** A page that lists saved things other than jobs. */
export function ItemList<Item extends object>(props: ItemListProps<Item>) {
  const { noun, query, nameOf, editor } = props;
  const { canWrite } = useHost();
  const link = useLink();
  const [search, setSearch] = useState('');
  const [editing, setEditing] = useState<{ item?: Item }>();
  const opens = (item?: Item) =>
    'pathOf' in editor ? link(editor.pathOf(item)) : { onClick: () => setEditing({ item }) };
  const close = () => {
    setEditing(undefined);
    void query.refetch();
  };

  const createButton = canWrite && (
    <EuiButton key="create" fill iconType="plusInCircle" {...opens()}>
      Create {noun}
    </EuiButton>
  );
  const deleteButton = (item: Item) => (
    <ConfirmButton
      verb="Delete"
      subject={nameOf(item)}
      icon="trash"
      warning={props.deleteWarning}
      run={() => props.remove(item).then(() => query.refetch())}
    />
  );
  const table = (items: Item[]) => (
    <>
      <EuiFieldSearch
        fullWidth
        aria-label={`Search ${noun}s`}
        placeholder="Search by name"
        value={search}
        onChange={(event) => setSearch(event.target.value)}
      />
      <EuiSpacer size="m" />
      <EuiInMemoryTable<Item>
        tableCaption={`${noun}s`}
        items={items.filter((item) => nameOf(item).toLowerCase().includes(search.toLowerCase()))}
        columns={[
          {
            name: 'Name',
            render: (item: Item) => <EuiLink {...opens(item)}>{nameOf(item)}</EuiLink>,
          },
          ...props.columns,
          ...(canWrite ? [{ name: 'Actions', width: '80px', render: deleteButton }] : []),
        ]}
        pagination={items.length > PAGE_SIZE && { pageSize: PAGE_SIZE, showPerPageOptions: false }}
      />
    </>
  );
  const empty = <EuiEmptyPrompt title={<h2>No {noun}s yet</h2>} body={<p>{props.purpose}</p>} />;
  return (
    <Page title={props.title} actions={[createButton]}>
      <QueryResult query={query} subject={`the ${noun}s`}>
        {(items) => (items.length === 0 ? empty : table(items))}
      </QueryResult>
      {editing && 'render' in editor && editor.render(editing.item, close)}
    </Page>
  );
}
