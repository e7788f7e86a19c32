import { fireEvent, screen } from '@testing-library/react';
import React, { useState } from 'react';
import { renderInHost } from '../../test/support/render';
import { JsonEditor } from './json_editor';

function Form() {
  const [value, setValue] = useState({ a: 1 });
  const [isValid, setValid] = useState(true);
  return (
    <>
      <JsonEditor label="JSON" value={value} onChange={setValue} onValidityChange={setValid} />
      <button disabled={!isValid} onClick={() => setValue({ ...value, b: 2 })}>
        Add
      </button>
    </>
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
