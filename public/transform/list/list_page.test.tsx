import { fireEvent, screen } from '@testing-library/react';
import React from 'react';
import { NO_COUNTS } from '../../../common/transform/responses';
import { renderInHost } from '../../../test/support/render';
import { TransformListPage } from './list_page';

const ids = Array.from({ length: 1001 }, (_, i) => `t${String(i).padStart(4, '0')}`);
const runner = 'elasticsearch';
const definition = {
  runner,
  source: { index: ['logs'] },
  dest: { index: 'out' },
  latest: { unique_key: ['host'], sort: 'at' },
};
const stats = {
  runner,
  state: 'stopped',
  stats: NO_COUNTS,
  health: { status: 'green' },
  checkpointing: { last: { checkpoint: 1 } },
};
const answers = {
  'GET /api/tidemark/_transform': { transforms: ids.map((id) => ({ id, ...definition })) },
  'GET /api/tidemark/_transform/_all/_stats': { transforms: ids.map((id) => ({ id, ...stats })) },
  'POST /api/tidemark/_transform/t1000/_verify': {
    consistent: false,
    rows_checked: 9,
    missing: 0,
    stale: 0,
    orphaned: 2,
    pending: 1,
    foreign: 0,
    differences: [{ kind: 'orphaned', key: { host: '' } }],
    approximate_fields: [],
    ignored_fields: ['written'],
  },
};

describe('the transform list', () => {
  it('draws one page of 1,001 transforms', async () => {
    const { container } = renderInHost(<TransformListPage />, { answers });
    await screen.findByText('1,001 transforms', undefined, { timeout: 60_000 });
    expect(container.querySelectorAll('tbody tr').length).toBeLessThanOrEqual(50);
  });

  it('says once that a stored transform could not be read', async () => {
    const list = { transforms: [], unreadable: ['[transform_job/new] is damaged.'] };
    const { host } = renderInHost(<TransformListPage />, {
      answers: Object.fromEntries(Object.keys(answers).map((route) => [route, list])),
    });
    await screen.findByText('No transforms yet');
    expect((host.toasts.error as jest.Mock).mock.calls).toEqual([
      ['Some stored items are not shown', '[transform_job/new] is damaged.'],
    ]);
  });

  it("shows a native transform's differences and what was left out, and offers no repair", async () => {
    renderInHost(<TransformListPage />, { answers, url: '/?q=t1000' });
    fireEvent.click(await screen.findByLabelText('Verify t1000', undefined, { timeout: 60_000 }));
    await screen.findByText('host: (empty)', undefined, { timeout: 60_000 });
    expect(
      screen.getByText(/lists 1 of the differences.*next checkpoint: 1 row.*Not compared: written/),
    ).toBeVisible();
    expect(screen.getByText(/Only Elasticsearch can write these rows/)).toBeVisible();
    expect(screen.queryByText('Repair')).toBeNull();
  });
});
