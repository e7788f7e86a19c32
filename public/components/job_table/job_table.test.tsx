import { fireEvent, screen } from '@testing-library/react';
import React from 'react';
import { renderInHost } from '../../../test/support/render';
import { readJobFile, writeJobFile } from './job_files';
import { JobTable } from './job_table';

const job = (id, state = 'stopped') => ({
  id,
  state,
  runner: 'tidemark',
  health: { status: 'green' },
});

function renderTable(jobs, run, options = {}) {
  const start = { label: 'Start', done: 'Started', icon: 'play', isPrimary: true, run };
  return renderInHost(
    <JobTable
      noun="job"
      jobs={jobs}
      columns={[]}
      actions={[{ ...start, isAvailable: ({ state }) => state === 'stopped' }]}
      Details={({ row }) => <>About {row.id}</>}
      empty="No jobs"
      refresh={() => undefined}
    />,
    options,
  );
}

it('gives an outcome for each job of a bulk action', async () => {
  renderTable([job('a'), job('b'), job('c', 'started')], async ({ id }) => {
    if (id === 'b') throw new Error('No such index');
  });
  fireEvent.click(screen.getByLabelText('Select all 3 jobs'));
  fireEvent.click(screen.getByText('Start'));

  expect(await screen.findByText('Started 1 of 3')).toBeVisible();
  expect(screen.getByText('No such index')).toBeVisible();
  expect(screen.getByText(/Skipped/)).toBeVisible();
});

it('reaches the last of 1,001 jobs, with its view in the URL', () => {
  const jobs = Array.from({ length: 1001 }, (_, i) => job(`job-${i}`));
  const { history } = renderTable(jobs, jest.fn(), { url: '/?page=50' });
  fireEvent.click(screen.getByLabelText('Details of job-1000'));

  expect(screen.getByText('About job-1000')).toBeVisible();
  expect(decodeURIComponent(history.location.search)).toBe('?page=50&open=["job-1000"]');
});

it('never acts on a ticked job that the search now hides', async () => {
  const run = jest.fn(async () => undefined);
  renderTable([job('web'), job('constructor'), job('web-2')], run);
  fireEvent.click(screen.getByLabelText('Select all 3 jobs'));
  fireEvent.change(screen.getByLabelText('Search jobs'), { target: { value: 'web' } });
  fireEvent.click(screen.getByText('Start'));

  await screen.findByText('Started 2 of 2');
  expect(run.mock.calls.map(([{ id }]) => id)).toEqual(['web', 'web-2']);
});

it('offers a read-only user no way to change a job', () => {
  renderTable([job('a')], jest.fn(), { host: { canWrite: false } });
  expect(screen.getByText('a')).toBeVisible();
  expect(screen.queryByLabelText('Start a')).toBeNull();
});

it('imports what it exported, and says why it refuses another file', () => {
  const jobs = [{ id: 'a', config: { unknown: [1] } }];
  expect(readJobFile('rollup', `\uFEFF${writeJobFile('rollup', jobs)}`)).toEqual(jobs);
  expect(() => readJobFile('anomaly', writeJobFile('rollup', jobs))).toThrow('holds rollup jobs');
  expect(() => readJobFile('rollup', '[]')).toThrow('not an export');
});
