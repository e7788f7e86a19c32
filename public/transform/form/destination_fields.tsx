import React from 'react';
import { FieldGrid, TextField } from '../../components/form_fields';
import type { DraftProps } from './draft';
import { problemsIn } from './problems';

export function DestinationFields({
  draft,
  onChange,
  indexHelp,
}: DraftProps & { indexHelp?: string }) {
  const { dest } = draft;
  const problems = problemsIn(draft);
  return (
    <FieldGrid>
      <TextField
        label="Destination index"
        value={dest?.index}
        onChange={(index) => onChange({ dest: { ...dest, index } })}
        error={problems.beside('dest.index')}
        helpText={indexHelp}
      />
      <TextField
        label="Ingest pipeline"
        placeholder="None"
        value={dest?.pipeline}
        onChange={(pipeline) => onChange({ dest: { ...dest, pipeline } })}
        helpText="Each row passes through it on its way in."
      />
    </FieldGrid>
  );
}
