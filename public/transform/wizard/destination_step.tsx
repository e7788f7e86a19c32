import { EuiSwitch } from '@elastic/eui';
import React from 'react';
import { useSources } from '../../api/cluster_hooks';
import { FieldGrid, Stack, TextField } from '../../components/form_fields';
import { problemAt } from '../../components/problems';
import { Section } from '../../components/text';
import { useDebounced } from '../../components/use_debounced';
import { useHost } from '../../host';
import { DestinationFields } from '../form/destination_fields';
import type { DraftProps } from '../form/draft';

/** What the wizard asks that is no part of the request body. */
export interface Choices {
  id: string;
  dataView: boolean;
}

interface DestinationStepProps extends DraftProps {
  choices: Choices;
  onChoose(change: Partial<Choices>): void;
}

export function DestinationStep({ choices, onChoose, ...form }: DestinationStepProps) {
  const { draft, onChange, problems } = form;
  const { dataViews } = useHost();
  const index = useDebounced(problemAt(problems, 'dest.index') ? '' : (draft.dest?.index ?? ''));
  const exists = Boolean(useSources(index).data?.length);

  function rename(id = '') {
    // The index follows the id until it is given a name of its own.
    if ((draft.dest?.index ?? '') === choices.id)
      onChange({ dest: { ...draft.dest, index: id || undefined } });
    onChoose({ id });
  }

  return (
    <Stack>
      <Section title="Name">
        <FieldGrid>
          <TextField
            label="Transform ID"
            value={choices.id}
            onChange={rename}
            error={choices.id && problemAt(problems, 'id')}
            placeholder="Such as orders-by-customer"
          />
          <TextField
            label="Description"
            placeholder="Optional"
            value={draft.description}
            onChange={(description) => onChange({ description })}
          />
        </FieldGrid>
      </Section>
      <Section title="Destination">
        <DestinationFields
          {...form}
          indexHelp={
            exists
              ? 'This index exists. It keeps its mappings and documents, and the rows are added to them.'
              : 'Created at the first start, with the previewed mappings.'
          }
        />
      </Section>
      {dataViews && (
        <EuiSwitch
          label="Create a data view of the destination"
          checked={choices.dataView}
          onChange={({ target }) => onChoose({ dataView: target.checked })}
        />
      )}
    </Stack>
  );
}
