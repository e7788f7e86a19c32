import { EuiSwitch } from '@elastic/eui';
import React from 'react';
import type { Runner } from '../../../common/jobs';
import { useSources, useStatus } from '../../api/cluster_hooks';
import { FieldGrid, TextField } from '../../components/form_fields';
import { useDebounced } from '../../components/use_debounced';
import { useHost } from '../../host';
import { DestinationFields } from '../form/destination_fields';
import type { DraftProps } from '../form/draft';
import { problemsIn } from '../form/problems';
import { Section, Stack } from '../form/section';

/** What the wizard asks that is no part of the request body. */
export interface Choices {
  id: string;
  /** Undefined leaves it to the server. */
  runner?: Runner;
  dataView: boolean;
}

interface DestinationStepProps extends DraftProps {
  choices: Choices;
  onChoose(change: Partial<Choices>): void;
  idProblem?: string;
}

export function DestinationStep({
  draft,
  onChange,
  choices,
  onChoose,
  idProblem,
}: DestinationStepProps) {
  const { dataViews } = useHost();
  const hasNative = useStatus().data?.features.transform.default_runner === 'elasticsearch';
  const index = useDebounced(problemsIn(draft).in('dest.index') ? '' : (draft.dest?.index ?? ''));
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
            error={choices.id ? idProblem : undefined}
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
          draft={draft}
          onChange={onChange}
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
      {hasNative && (
        <EuiSwitch
          label="Use the built-in runner, which catches up with late documents and can repair rows"
          checked={choices.runner === 'tidemark'}
          onChange={({ target }) => onChoose({ runner: target.checked ? 'tidemark' : undefined })}
        />
      )}
    </Stack>
  );
}
