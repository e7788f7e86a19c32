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
import partition from 'lodash/partition';
import pLimit from 'p-limit';
import React from 'react';
import type { ReactNode } from 'react';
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

interface PerJobModalProps<Job> {
  title: string;
  jobs: Job[];
  nameOf(job: Job): ReactNode;
  /** Called only for the page of jobs on show. */
  outcomeOf(job: Job): ReactNode;
  onClose(): void;
}

export function PerJobModal<Job extends object>(props: PerJobModalProps<Job>) {
  const { title, jobs, nameOf, outcomeOf, onClose } = props;
  return (
    <EuiModal onClose={onClose} aria-label={title} style={{ width: 720 }}>
      <EuiModalHeader>
        <EuiModalHeaderTitle>{title}</EuiModalHeaderTitle>
      </EuiModalHeader>
      <EuiModalBody>
        <EuiInMemoryTable<Job>
          tableCaption="Outcome per job"
          items={jobs}
          columns={[
            { name: 'Job', width: '35%', render: nameOf },
            { name: 'Outcome', render: outcomeOf },
          ]}
          pagination={pagesOf(jobs.length, 10)}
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

/** `done` is a verb: "Started". */
export function OutcomesModal(props: { done: string; outcomes: Outcome[]; onClose(): void }) {
  const { done, outcomes, onClose } = props;
  const [succeeded, failed] = partition(outcomes, ({ error }) => error === undefined);
  return (
    <PerJobModal
      title={`${done} ${succeeded.length} of ${outcomes.length}`}
      jobs={[...failed, ...succeeded]}
      nameOf={({ id }) => id}
      outcomeOf={({ error }) => (
        <EuiHealth color={error ? 'danger' : 'success'}>{error ?? done}</EuiHealth>
      )}
      onClose={onClose}
    />
  );
}
