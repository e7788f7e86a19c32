import { fireEvent, screen, waitFor } from '@testing-library/react';
import React from 'react';
import { NO_STATS } from '../../../common/rollup/types';
import { renderInHost } from '../../../test/support/render';
import { JobListPage } from './job_list_page';

const HOUR = 3_600_000;
const JOBS = '/api/tidemark/_rollup/job';

const job = (id: string, runner = 'tidemark', job_state = 'started') => ({
  config: {
    id,
    index_pattern: 'logs-*',
    rollup_index: 'rolled',
    cron: '0 0 * * * ?',
    page_size: 1000,
    groups: { date_histogram: { field: 't', fixed_interval: '1h', delay: '5m', time_zone: 'UTC' } },
    metrics: [],
  },
  status: { job_state, current_position: { 't.date_histogram': HOUR } },
  stats: NO_STATS,
  runner,
  health: { status: 'green' },
});

const click = async (label: string) => fireEvent.click(await screen.findByLabelText(label));

async function act(id: string, action: string) {
  await click(`All actions for ${id}`);
  fireEvent.click(await screen.findByText(action));
}

it('draws one page of a thousand jobs, and finds any of them', async () => {
  const jobs = Array.from({ length: 1000 }, (_, i) => job(`job-${i}`));
  const { history } = renderInHost(<JobListPage />, { answers: { [`GET ${JOBS}`]: { jobs } } });
  await screen.findByText('1,000 rollup jobs');
  expect(screen.getAllByText('1970-01-01 02:00')).toHaveLength(20);
  history.push('/?q=job-999');
  expect(await screen.findByText('job-999')).toBeInTheDocument();
});

it('adopts a running native job and starts it again', async () => {
  const calls: string[] = [];
  const record = (verb: string) => [`POST ${JOBS}/old/${verb}`, () => calls.push(verb)];
  const answers = {
    [`GET ${JOBS}`]: { jobs: [job('old', 'elasticsearch')] },
    ...Object.fromEntries(['_stop', '_adopt', '_start'].map(record)),
  };
  renderInHost(<JobListPage />, { answers });
  await act('old', 'Adopt');
  expect(screen.queryByText('Edit')).toBeNull();
  fireEvent.click(document.querySelector('[data-test-subj=confirmModalConfirmButton]')!);
  await waitFor(() => expect(calls).toEqual(['_stop', '_adopt', '_start']));
});

it('sends only what was edited, and null for what was emptied', async () => {
  const update = jest.fn(() => ({}));
  const answers = { [`GET ${JOBS}`]: { jobs: [job('a')] }, [`POST ${JOBS}/a/_update`]: update };
  renderInHost(<JobListPage />, { answers });
  await act('a', 'Edit');
  fireEvent.change(await screen.findByDisplayValue('5m'), { target: { value: '' } });
  fireEvent.click(screen.getByText('Save'));
  await waitFor(() => expect(update).toHaveBeenCalledWith({ delay: null }));
});

it('shows a read-only user the differences, zooms in on them, and offers no repair', async () => {
  const slot = { from: 0, until: HOUR, matching: 0, late_data: 1, changed: 0, raw_deleted: 0 };
  const verify = jest.fn(() => ({
    range: { from: 0, until: 2 * HOUR },
    buckets_checked: 2,
    count: 1,
    counts: { late_data: 1, changed: 0, raw_deleted: 0 },
    missed_documents: 3,
    differences: [{ key: 0, kind: 'late_data', raw_count: 5, rolled_count: 2, metrics: [] }],
    timeline: [slot],
  }));
  const answers = { [`GET ${JOBS}`]: { jobs: [job('a')] }, [`POST ${JOBS}/a/_verify`]: verify };
  renderInHost(<JobListPage />, { answers, host: { canWrite: false } });
  await click('Verify a');
  expect(await screen.findByText('1 of 2 buckets needs repair')).toBeInTheDocument();
  expect(screen.queryByText('Repair')).toBeNull();
  fireEvent.click(screen.getByTitle(/Late data: 1$/));
  await waitFor(() => expect(verify).toHaveBeenLastCalledWith({ start: 0, end: HOUR }));
});
