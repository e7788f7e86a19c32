import { EuiAccordion, EuiText } from '@elastic/eui';
import React, { useState } from 'react';
import type { JsonObject } from '../../../common/json';
import type { Transform } from '../../../common/transform/config';
import { useApi } from '../../api/client';
import { TextField } from '../../components/form_fields';
import { FormFlyout } from '../../components/form_flyout';
import { JsonEditor } from '../../components/json_editor';
import { useHost } from '../../host';
import { DestinationFields } from '../form/destination_fields';
import { toDraft } from '../form/draft';
import type { Draft } from '../form/draft';
import { problemsIn } from '../form/problems';
import type { Mode } from '../form/run_mode';
import { RunSections } from '../form/run_sections';
import { Stack } from '../form/section';
import { transformPath, useRefreshTransforms } from '../hooks';
import { bodyOf } from './transform_row';
import { updateBody } from './update_body';

function modesFor({ sync, runner }: Transform): Mode[] {
  if (sync) return ['continuous'];
  return runner === 'tidemark' ? ['batch', 'scheduled', 'continuous'] : ['batch', 'continuous'];
}

export function EditFlyout({ transform, onClose }: { transform: Transform; onClose(): void }) {
  const { api } = useApi();
  const { toasts } = useHost();
  const refresh = useRefreshTransforms();
  const [original] = useState(() => toDraft(bodyOf(transform)));
  const [draft, setDraft] = useState(original);
  const [isJsonValid, setJsonValid] = useState(true);
  const form = { draft, onChange: (change: Partial<Draft>) => setDraft({ ...draft, ...change }) };
  const { pivot, latest, ...changeable } = draft;
  const body = updateBody(original, draft);
  const problem = problemsIn(draft).first;

  function editJson(edited: JsonObject) {
    if (edited.pivot || edited.latest)
      throw new Error('What the rows hold cannot be edited. Clone the transform instead.');
    setDraft({ ...toDraft(edited), pivot, latest });
  }

  async function save() {
    await api.post(`${transformPath(transform.id)}/_update`, { body });
    await refresh();
    toasts.success(`Updated ${transform.id}`);
  }

  return (
    <FormFlyout
      title={`Edit ${transform.id}`}
      canSave={isJsonValid && !problem && Object.keys(body).length > 0}
      save={save}
      onClose={onClose}
    >
      <Stack>
        <TextField
          label="Description"
          value={draft.description}
          onChange={(description) => form.onChange({ description })}
        />
        <DestinationFields {...form} />
        <RunSections
          {...form}
          modes={modesFor(transform)}
          canReconcile={transform.runner === 'tidemark'}
        />
        <EuiAccordion
          id="transform-json"
          buttonContent="Source, query and other options as JSON"
          paddingSize="s"
        >
          <JsonEditor
            label="Transform"
            value={changeable}
            onChange={editJson}
            onValidityChange={setJsonValid}
          />
        </EuiAccordion>
        {problem && (
          <EuiText size="s" color="danger" role="alert">
            {problem}
          </EuiText>
        )}
      </Stack>
    </FormFlyout>
  );
}
