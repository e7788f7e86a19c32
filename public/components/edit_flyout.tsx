import React, { useState } from 'react';
import type { ReactNode } from 'react';
import type { Problem } from '../../common/errors';
import { stringifyJson } from '../../common/json';
import { useHost } from '../host';
import { Stack } from './form_fields';
import { FormFlyout } from './form_flyout';
import { describeProblem, problemsOfRefusal } from './problems';
import { Note } from './text';

/** What a job list gives the flyout that edits one of its jobs. */
export interface EditorProps<Row> {
  row: Row;
  onSaved(): unknown;
  onClose(): void;
}

interface EditFlyoutProps<Options> extends EditorProps<{ id: string }> {
  /** Read once, so that a refresh of the list does not disturb the form. */
  read(): Options;
  check?(edited: Options): Problem[];
  /** Sends only what differs, so that someone else's edit of another option stays. */
  save(original: Options, edited: Options): Promise<unknown>;
  children(edited: Options, onChange: (edited: Options) => void, problems: Problem[]): ReactNode;
}

/** Edits a job of any kind. Problems, found at once or by the server, stand at their fields. */
export function EditFlyout<Options>(props: EditFlyoutProps<Options>) {
  const { row, onSaved, onClose } = props;
  const { toasts } = useHost();
  const [original] = useState(props.read);
  const [{ edited, refusal }, setState] = useState<{ edited: Options; refusal?: unknown }>({
    edited: original,
  });
  const known = props.check?.(edited) ?? [];
  const problems = [...known, ...problemsOfRefusal(refusal)];

  async function save() {
    await props.save(original, edited);
    await onSaved();
    toasts.success(`Updated ${row.id}`);
  }

  return (
    <FormFlyout
      title={`Edit ${row.id}`}
      canSave={known.length === 0 && stringifyJson(edited) !== stringifyJson(original)}
      save={save}
      onRefused={(error) => setState({ edited, refusal: error })}
      onClose={onClose}
    >
      <Stack>
        {props.children(edited, (next) => setState({ edited: next }), problems)}
        {known[0] && <Note role="status">{describeProblem(known[0])}</Note>}
      </Stack>
    </FormFlyout>
  );
}
