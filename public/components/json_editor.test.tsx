import { fireEvent, screen } from '@testing-library/react';
import React, { useState } from 'react';
import { renderInHost } from '../../test/support/render';
import { BrokenJsonContext, JsonEditor, useBrokenJson } from './json_editor';

function Form() {
  const [value, setValue] = useState({ a: 1 });
  const json = useBrokenJson();
  return (
    <BrokenJsonContext.Provider value={json.report}>
      <JsonEditor label="JSON" value={value} onChange={setValue} />
      <button disabled={json.isBroken} onClick={() => setValue({ ...value, b: 2 })}>
        Add
      </button>
    </BrokenJsonContext.Provider>
  );
}

it('keeps text and form in step, and holds the form back while the text is broken', () => {
  renderInHost(<Form />);
  const editor = screen.getByLabelText('JSON');
  fireEvent.focus(editor);
  fireEvent.change(editor, { target: { value: '{"unknown": ' } });
  expect(screen.getByText('Add')).toBeDisabled();

  fireEvent.change(editor, { target: { value: '{"unknown": true}' } });
  expect(editor).toHaveValue('{"unknown": true}');
  fireEvent.blur(editor);
  fireEvent.click(screen.getByText('Add'));
  expect(JSON.parse(editor.value)).toEqual({ unknown: true, b: 2 });
});
