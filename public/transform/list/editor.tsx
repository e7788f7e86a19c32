import React from 'react';
import type { JsonObject } from '../../../common/json';
import type { Transform } from '../../../common/transform/config';
import { useApi } from '../../api/client';
import { EditFlyout } from '../../components/edit_flyout';
import type { EditorProps } from '../../components/edit_flyout';
import { Stack, TextField } from '../../components/form_fields';
import { FoldedJsonEditor } from '../../components/json_editor';
import { problemAt } from '../../components/problems';
import { DestinationFields } from '../form/destination_fields';
import { problemsOf, toDraft } from '../form/draft';
import type { Draft, DraftProps } from '../form/draft';
import type { Mode } from '../form/run_mode';
import { RunSections } from '../form/run_sections';
import { transformPath } from '../hooks';
import { bodyOf } from './transform_row';
import type { TransformRow } from './transform_row';
import { updateBody } from './update_body';

function modesFor({ sync, runner }: Transform): Mode[] {
  if (sync) return ['continuous'];
  return runner === 'tidemark' ? ['batch', 'scheduled', 'continuous'] : ['batch', 'continuous'];
}

type FieldsProps = Omit<DraftProps, 'onChange'> & {
  transform: Transform;
  onChange(draft: Draft): void;
};

function Fields({ transform, draft, onChange: replace, problems }: FieldsProps) {
  const { pivot, latest, ...changeable } = draft;
  const form: DraftProps = {
    draft,
    problems,
    onChange: (change) => replace({ ...draft, ...change }),
  };

  function editJson(edited: JsonObject) {
    if (edited.pivot || edited.latest)
      throw new Error('What the rows hold cannot be edited. Clone the transform instead.');
    replace({ ...toDraft(edited), pivot, latest });
  }

  return (
    <Stack>
      <TextField
        label="Description"
        value={draft.description}
        error={problemAt(problems, 'description')}
        onChange={(description) => form.onChange({ description })}
      />
      <DestinationFields {...form} />
      <RunSections
        {...form}
        modes={modesFor(transform)}
        canReconcile={transform.runner === 'tidemark'}
      />
      <FoldedJsonEditor
        title="Source, query and other options as JSON"
        label="Transform"
        value={changeable}
        onChange={editJson}
      />
    </Stack>
  );
}

export function Editor(props: EditorProps<TransformRow>) {
  const { api } = useApi();
  const { id, transform } = props.row;
  return (
    <EditFlyout
      {...props}
      read={() => toDraft(bodyOf(transform))}
      check={problemsOf}
      save={(original, edited) =>
        api.post(`${transformPath(id)}/_update`, { body: updateBody(original, edited) })
      }
    >
      {(draft, onChange, problems) => <Fields {...{ transform, draft, onChange, problems }} />}
    </EditFlyout>
  );
}
