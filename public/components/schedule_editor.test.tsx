import { fireEvent, screen } from '@testing-library/react';
import React, { useState } from 'react';
import { renderInHost } from '../../test/support/render';
import { ScheduleEditor } from './schedule_editor';

function renderEditor(initial: string) {
  function Form() {
    const [cron, setCron] = useState(initial);
    return (
      <>
        <ScheduleEditor value={cron} onChange={setCron} />
        <output data-testid="saved">{cron}</output>
      </>
    );
  }
  renderInHost(<Form />);
}

const control = (label: string) => document.querySelector(`[aria-label="${label}"]`)!;
const set = (label: string, value: string) =>
  fireEvent.change(control(label), { target: { value } });

it('shows the plain choice behind an expression, and saves what it shows', () => {
  renderEditor('0 30 2 ? * 7');
  expect(control('Day of the week')).toHaveDisplayValue('Saturday');
  expect(screen.getByText(/Next runs/)).toHaveTextContent(/Sat .*02:30:00 · Sat /);
  set('Schedule', 'day');
  set('Hour (UTC)', '5');
  expect(screen.getByTestId('saved')).toHaveTextContent('0 30 5 * * ?');
});

it('leaves an expression that no plain choice gives untouched, and explains it', () => {
  renderEditor('0 0 9 ? * MON-FRI');
  expect(control('Schedule')).toHaveDisplayValue('Cron expression');
  expect(screen.getByText('At 09:00, Monday through Friday')).toBeVisible();
  set('Cron expression (UTC)', '0 0 * * * ?');
  expect(control('Cron expression (UTC)')).toHaveValue('0 0 * * * ?');
});

it('names the fault in an expression, and shows no runs', () => {
  renderEditor('0 * * * *');
  expect(screen.getByText(/it has 5 fields/)).toBeVisible();
  expect(screen.queryByText(/Next runs/)).toBeNull();
});
