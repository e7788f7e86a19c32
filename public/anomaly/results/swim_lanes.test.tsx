import { fireEvent, screen } from '@testing-library/react';
import userEvent from '@testing-library/user-event';
import React, { useState } from 'react';
import { HOUR } from '../../../common/duration';
import { renderInHost } from '../../../test/support/render';
import { SwimLanes } from './swim_lanes';
import type { LaneSelection } from './swim_lanes';

const data = {
  basis: 'influencer' as const,
  edges: [0, 1, 2, 3].map((hour) => hour * HOUR),
  lanes: [
    { value: '', scores: [80, null, 0] },
    { value: '<b>0</b>', scores: [null, 30.5, 2] },
  ],
};

function show(selection?: LaneSelection) {
  const onSelect = jest.fn();
  function Lanes() {
    const [selected, select] = useState(selection);
    onSelect.mockImplementation(select);
    return <SwimLanes label="Lanes" {...{ data, onSelect }} selection={selected} />;
  }
  renderInHost(<Lanes />, {
    host: { timeZone: 'Asia/Kolkata' },
  });
  return { onSelect, cells: screen.getAllByRole('gridcell') };
}

it('names lanes as text, and cells by local time and score', () => {
  const { cells } = show({ from: HOUR, to: 3 * HOUR, values: ['<b>0</b>'] });
  expect(screen.getAllByRole('rowheader').map((name) => name.textContent)).toEqual([
    '(empty)',
    '<b>0</b>',
  ]);
  expect(cells[4]).toHaveAccessibleName('1970-01-01 06:30 – 07:30: score 30');
  expect(screen.getAllByRole('gridcell', { selected: true })).toEqual(cells.slice(4));
});

it('selects by a drag that ends anywhere, and a whole lane by its name', async () => {
  const { onSelect, cells } = show();
  fireEvent.mouseDown(cells[5]!);
  fireEvent.mouseOver(cells[1]!);
  fireEvent.mouseUp(document.body);
  expect(onSelect).toHaveBeenLastCalledWith({ from: HOUR, to: 3 * HOUR, values: ['', '<b>0</b>'] });
  await userEvent.click(screen.getByRole('rowheader', { name: '(empty)' }));
  expect(onSelect).toHaveBeenLastCalledWith({ from: 0, to: 3 * HOUR, values: [''] });
});

it('clears a selection that is clicked again', async () => {
  const { onSelect, cells } = show({ from: 0, to: HOUR, values: [''] });
  await userEvent.click(cells[0]!);
  expect(onSelect.mock.calls).toEqual([[undefined]]);
});

it('works by keyboard, as one tab stop', async () => {
  const { onSelect } = show({ from: 2 * HOUR, to: 3 * HOUR, values: [''] });
  await userEvent.keyboard('{Tab}{ArrowRight}{Enter}');
  expect(screen.getByText('Highest influencer score')).toBeInTheDocument();
  await userEvent.keyboard('{Shift>}{ArrowRight}{/Shift}{Escape}{Tab}');
  expect(onSelect.mock.calls.flat()).toEqual([
    { from: 0, to: HOUR, values: [''] },
    { from: 0, to: 2 * HOUR, values: [''] },
    undefined,
  ]);
  expect(document.body).toHaveFocus();
});

it('extends with Shift a selection that came from the URL, but not one that was cleared', async () => {
  const { onSelect, cells } = show({ from: 0, to: HOUR, values: [''] });
  const shiftClick = (cell: HTMLElement) => {
    fireEvent.mouseDown(cell, { shiftKey: true });
    fireEvent.mouseUp(cell);
  };
  shiftClick(cells[1]!);
  expect(onSelect).toHaveBeenLastCalledWith({ from: 0, to: 2 * HOUR, values: [''] });
  fireEvent.keyDown(cells[1]!, { key: 'Escape' });
  shiftClick(cells[2]!);
  expect(onSelect).toHaveBeenLastCalledWith({ from: 2 * HOUR, to: 3 * HOUR, values: [''] });
});
