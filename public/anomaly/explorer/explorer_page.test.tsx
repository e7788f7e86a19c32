import { act, screen, waitFor, within } from '@testing-library/react';
import userEvent from '@testing-library/user-event';
import React from 'react';
import { HOUR } from '../../../common/duration';
import { renderInHost } from '../../../test/support/render';
import { ExplorerPage } from './explorer_page';

const job = {
  job_id: 'web',
  groups: [],
  bucket_span: HOUR,
  influencers: ['host'],
  detectors: [{ function: 'count', detector_description: 'count', by_field_name: 'host' }],
  has_source: true,
};

const anomaly = {
  id: '1',
  job_id: 'web',
  detector_index: 0,
  function: 'count',
  timestamp: HOUR,
  bucket_span: 3600,
  record_score: 80,
  initial_record_score: 95,
  probability: 1e-5,
  multi_bucket_impact: 3.5,
  anomaly_score_explanation: { anomaly_length: 2 },
  actual: [30],
  typical: [10],
  by_field_name: 'host',
  by_field_value: 'a',
  category: { terms: 'disk full', examples: ['disk 1 full'] },
};

function show({ url = '/?table=records', host = {}, ...overrides }: any = {}) {
  const routes = {
    _jobs: { jobs: [job], span: { from: 0, to: 2 * HOUR } },
    _lanes: {
      basis: 'bucket',
      interval: HOUR,
      edges: [0, HOUR, 2 * HOUR],
      lanes: [{ value: '', scores: [0, 80] }],
    },
    _anomaly: anomaly,
    _incidents: { count: 0, incidents: [] },
    _incident_groups: { count: 0, group_count: 0, groups: [] },
    _influencers: { fields: [] },
    _worst_series: { anomalies: [] },
    _anomalies: jest.fn(() => ({ count: 1, anomalies: [anomaly] })),
    ...overrides,
  };
  const answers = Object.fromEntries(
    Object.entries(routes).map(([name, answer]) => [
      `POST /internal/tidemark/anomaly/results/${name}`,
      answer,
    ]),
  );
  return { ...renderInHost(<ExplorerPage />, { url, host, answers }), routes };
}

afterEach(() => jest.useRealTimers());

it('explains an anomaly in its row and its details', async () => {
  const { history } = show();
  await screen.findByText('3× higher than usual, building over 2 hours');
  await userEvent.click(screen.getByLabelText('Details'));
  expect(history.location.search).toBe('?table=records&open=%5B%221%22%5D');
  expect(screen.getByText('Contributing buckets').nextSibling).toHaveTextContent(
    '1970-01-01 00:00 – 02:00',
  );
  expect(screen.getByText(/95 when it was found/)).toBeInTheDocument();
  expect(screen.getAllByLabelText('Multi-bucket impact')[1]).toHaveAttribute(
    'aria-valuetext',
    '+3.5, sustained',
  );
  expect(screen.getByText('disk full')).toBeInTheDocument();
});

it('falls back to the whole view when the URL holds nonsense', async () => {
  const { routes } = show({
    url: '/?table=records&from=now-x&severity=900&filters=[1]&cells={"from":9e12,"to":9.1e12}&sort=x',
  });
  await waitFor(() => expect(routes._anomalies).toHaveBeenCalled());
  expect(routes._anomalies.mock.calls[0][0]).toMatchObject({
    from: 0,
    to: 2 * HOUR,
    min_score: 0,
    filters: [],
    sort: 'record_score',
  });
});

it('refreshes again and again, and never asks where a relative range was before', async () => {
  jest.useFakeTimers();
  const { routes } = show({ url: '/?table=records&refresh=10000&from=now-100y' });
  await screen.findByText('1 anomaly');
  for (let step = 0; step < 7; step++) await act(() => jest.advanceTimersByTimeAsync(5000));
  const ends = routes._anomalies.mock.calls.map(([{ to }]: any) => to);
  expect(new Set(ends).size).toBe(4);
  expect(ends.lastIndexOf(ends[0])).toBe(0);
});

it('offers a reader nothing that writes', async () => {
  show({ host: { canWrite: false } });
  await screen.findByLabelText('View source documents');
  expect(screen.queryByLabelText('Create a rule')).toBeNull();
});

it('links to Discover where the host has it', async () => {
  const discoverUrl = jest.fn(async () => '/app/discover#/found');
  const query = { term: { host: 'a' } };
  const found = {
    indices: ['logs'],
    time_field: 'at',
    from: 0,
    to: HOUR,
    query,
    unfiltered_fields: [],
    count: 0,
    documents: [],
  };
  show({ host: { dataViews: { discoverUrl } }, _documents: found });
  await userEvent.click(await screen.findByLabelText('View source documents'));
  expect((await screen.findByText('Open in Discover')).closest('a')).toHaveAttribute(
    'href',
    '/app/discover#/found',
  );
  expect(discoverUrl).toHaveBeenCalledWith({
    index: ['logs'],
    timeField: 'at',
    from: 0,
    to: HOUR - 1,
    query,
  });
});

it.each([
  [{ _jobs: { jobs: [], span: null } }, 'No anomaly jobs yet'],
  [{ _jobs: { jobs: [job], span: null } }, 'No results yet'],
  [{ url: '/?from=now-1h' }, 'No results in this time range'],
  [{ _anomalies: { count: 0, anomalies: [] } }, /No anomalies match/],
  [{ url: '/' }, /No incidents match/],
  [{ _jobs: undefined }, 'Could not load the jobs'],
])('says why there is nothing to see (%#)', async (options, text) => {
  show(options);
  expect(await screen.findByText(text)).toBeInTheDocument();
});

it('keeps the rest of the page when one part fails', async () => {
  show({ _influencers: undefined });
  await within(await screen.findByLabelText('Top influencers')).findByText(
    'Could not load the influencers',
  );
  expect(await screen.findByText('1 anomaly')).toBeInTheDocument();
});

it('sorts by the most telling end of a column first, and then by the other', async () => {
  const { history } = show();
  const heading = await screen.findByRole('button', { name: 'Multi-bucket' });
  await userEvent.click(heading);
  await waitFor(() => expect(heading.closest('th')).toHaveAttribute('aria-sort', 'descending'));
  await userEvent.click(heading);
  await waitFor(() => expect(heading.closest('th')).toHaveAttribute('aria-sort', 'ascending'));
  expect(history.location.search).toBe('?table=records&sort=multi_bucket_impact&order=asc');
});

it('says so when a link names an anomaly that is gone', async () => {
  const url = '/?flyout={"kind":"documents","job_id":"web","id":"9"}';
  const { history } = show({ url, _anomaly: undefined });
  await screen.findByText('Could not open the anomaly');
  await userEvent.click(screen.getByText('Dismiss'));
  expect(history.location.search).toBe('?table=records');
});
