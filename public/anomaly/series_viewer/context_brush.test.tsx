import { screen } from '@testing-library/react';
import userEvent from '@testing-library/user-event';
import React from 'react';
import { renderInHost } from '../../../test/support/render';
import { ContextBrush } from './context_brush';

it.each([
  ['Zoom window', '{ArrowRight}', { from: 420, to: 620 }],
  ['Zoom window', '{End}', { from: 800, to: 1000 }],
  ['Start of the zoom window', '{Home}', { from: 0, to: 600 }],
  ['End of the zoom window', '{PageDown}', { from: 400, to: 450 }],
])('moves the %s by %s, within the range and never to nothing', async (name, key, expected) => {
  const onChange = jest.fn();
  renderInHost(
    <ContextBrush
      range={{ from: 0, to: 1000 }}
      window={{ from: 400, to: 600 }}
      least={50}
      onChange={onChange}
    >
      chart
    </ContextBrush>,
  );
  screen.getByRole('slider', { name }).focus();
  await userEvent.keyboard(key);
  expect(onChange).toHaveBeenCalledWith(expected, true);
});
