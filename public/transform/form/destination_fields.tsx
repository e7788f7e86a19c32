import React from 'react';
import { FieldGrid, TextField } from '../../components/form_fields';
import { problemAt } from '../../components/problems';
import type { DraftProps } from './draft';

export function DestinationFields(props: DraftProps & { indexHelp?: string }) {
  const { draft, onChange, problems, indexHelp } = props;
  const { dest } = draft;
  return (
    <FieldGrid>
      <TextField
        label="Destination index"
        value={dest?.index}
        onChange={(index) => onChange({ dest: { ...dest, index } })}
        error={dest?.index && problemAt(problems, 'dest.index')}
        helpText={indexHelp}
      />
      <TextField
        label="Ingest pipeline"
        placeholder="None"
        value={dest?.pipeline}
        onChange={(pipeline) => onChange({ dest: { ...dest, pipeline } })}
        error={problemAt(problems, 'dest.pipeline')}
        helpText="Each row passes through it on its way in."
      />
    </FieldGrid>
  );
}
