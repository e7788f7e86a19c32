import {
  EuiButton,
  EuiHealth,
  EuiInMemoryTable,
  EuiModal,
  EuiModalBody,
  EuiModalFooter,
  EuiModalHeader,
  EuiModalHeaderTitle,
} from '@elastic/eui';
import pLimit from 'p-limit';
import React from 'react';
import { messageOf } from '../../../common/errors';
import { pagesOf } from '../pages_of';

const AT_ONCE = 4;

export interface Outcome {
  id: string;
  error?: string;
}

/** Tries every item, whatever happens to the others. */
export function attemptEach<T extends { id: string }>(
  items: T[],
  attempt: (item: T) => Promise<unknown>,
): Promise<Outcome[]> {
  const limit = pLimit(AT_ONCE);
  return Promise.all(
    items.map((item) =>
      limit(() => attempt(item)).then(
        () => ({ id: item.id }),
        (error: unknown) => ({ id: item.id, error: messageOf(error) }),
      ),
    ),
  );
}

interface OutcomesProps {
  /** "Started". */
  done: string;
  outcomes: Outcome[];
  onClose(): void;
}

export function OutcomesModal({ done, outcomes, onClose }: OutcomesProps) {
  const failed = outcomes.filter(({ error }) => error !== undefined);
  const succeeded = outcomes.filter(({ error }) => error === undefined);
  const title = `${done} ${succeeded.length} of ${outcomes.length}`;
  const describe = ({ error }: Outcome) => (
    <EuiHealth color={error ? 'danger' : 'success'}>{error ?? done}</EuiHealth>
  );
  return (
    <EuiModal onClose={onClose} aria-label={title} style={{ width: 720 }}>
      <EuiModalHeader>
        <EuiModalHeaderTitle>{title}</EuiModalHeaderTitle>
      </EuiModalHeader>
      <EuiModalBody>
        <EuiInMemoryTable<Outcome>
          tableCaption="Outcome per job"
          items={[...failed, ...succeeded]}
          columns={[
            { field: 'id', name: 'Job', width: '35%' },
            { name: 'Outcome', render: describe },
          ]}
          pagination={pagesOf(outcomes.length, 10)}
        />
      </EuiModalBody>
      <EuiModalFooter>
        <EuiButton fill onClick={onClose}>
          Close
        </EuiButton>
      </EuiModalFooter>
    </EuiModal>
  );
}
