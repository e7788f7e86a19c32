import React from 'react';
import type { ReactNode } from 'react';
import { splitExpression } from '../../../common/id_patterns';
import { SourcePicker } from '../../components/source_picker';
import { withDates } from './draft';
import { Section } from './step_layout';
import type { StepProps } from './step_layout';

export function SourceStep({
  draft,
  onChange,
  errorOf,
  filter,
}: StepProps & { filter: ReactNode }) {
  return (
    <>
      <Section
        title="Source"
        description="The indices to summarise. A pattern also takes in those created later."
      >
        <SourcePicker
          label="Index or pattern"
          value={draft.index_pattern ? splitExpression(draft.index_pattern) : []}
          error={draft.index_pattern && errorOf('index_pattern')}
          onChange={(index, view) =>
            onChange((current) => ({
              ...withDates(current, view?.timeFieldName ? { field: view.timeFieldName } : {}),
              index_pattern: index.join(','),
            }))
          }
        />
      </Section>
      <Section
        title="Filter"
        description="Optional. Only matching documents are rolled up, which takes Tidemark’s runner."
      >
        {filter}
      </Section>
    </>
  );
}
