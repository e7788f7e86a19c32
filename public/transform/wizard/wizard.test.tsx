import { fireEvent, screen } from '@testing-library/react';
import React from 'react';
import { renderInHost } from '../../../test/support/render';
import { TransformWizardPage } from './wizard_page';

const PASTED = `PUT _data_frame/transforms/by-host
{
  "source": { "index": "logs" },
  "dest": { "index": "hosts" },
  "_meta": { "owner": "ops" },
  "pivot": {
    "group_by": { "host": { "terms": { "field": "host", "missing_bucket": true } } },
    "aggs": {
      "n": { "sum": { "field": "n", "missing": 1 } },
      "twice": { "bucket_script": { "buckets_path": { "n": "n" }, "script": """params.n
        * 2""" } }
    }
  }
}`;

async function openJson() {
  const created = jest.fn((_body) => ({ acknowledged: true }));
  renderInHost(<TransformWizardPage />, {
    url: '/?index=logs',
    answers: { 'PUT /api/tidemark/_transform/by-host': created },
  });
  await screen.findByText('Next');
  click('Next');
  click('Edit as JSON');
  typeJson(PASTED);
  return created;
}

const click = (text: string) => fireEvent.click(screen.getByText(text));
const type = (label: string, value: string) =>
  fireEvent.change(screen.getByLabelText(label), { target: { value } });
const typeJson = (value: string) =>
  fireEvent.change(document.querySelector('textarea')!, { target: { value } });
const next = () => screen.getByText('Next').closest('button');

function rename(from: string, to: string) {
  type(`Name of ${from}`, to);
  fireEvent.blur(screen.getByLabelText(`Name of ${from}`));
}

describe('the transform wizard', () => {
  it('saves a pasted request with only the changes made in the form, and the schedule it shows', async () => {
    const created = await openJson();
    rename('n', 'total');
    click('Latest');
    click('Pivot');
    click('Next');
    click('Scheduled');
    expect(screen.getByDisplayValue('03')).toBeVisible();
    click('Next');
    click('Next');
    click('Create only');
    await screen.findByText('Show in the list');
    expect(created.mock.calls[0]![0]).toEqual({
      source: { index: ['logs'] },
      dest: { index: 'hosts' },
      _meta: { owner: 'ops' },
      schedule: { cron: '0 0 3 * * ?' },
      pivot: {
        group_by: { host: { terms: { field: 'host', missing_bucket: true } } },
        aggregations: {
          total: { sum: { field: 'n', missing: 1 } },
          twice: {
            bucket_script: { buckets_path: { n: 'total' }, script: 'params.n\n        * 2' },
          },
        },
      },
    });
  });

  it('refuses a name that clashes, and JSON that the form cannot show, keeping the draft', async () => {
    await openJson();
    rename('n', 'host.n');
    expect(screen.getByText('field [host] cannot be both an object and a field')).toBeVisible();
    expect(next()).toBeEnabled();
    typeJson('{ "pivot": { "group_by": [] } }');
    expect(screen.getByText(/\[pivot.group_by\]/)).toBeVisible();
    expect(screen.getByLabelText('Name of twice')).toBeVisible();
    expect(next()).toBeDisabled();
  });
});
