import React from 'react';
import { FieldGrid, TextField } from '../../components/form_fields';
import { RunFields } from '../run_fields';
import type { RunSettings } from '../run_fields';
import { withDates } from './draft';
import { Section } from './step_layout';
import type { StepProps } from './step_layout';

export function ScheduleStep({ draft, onChange, errorOf }: StepProps) {
  function changeRun({ delay, ...rest }: Partial<RunSettings>) {
    const isDelay = Object.keys(rest).length === 0;
    onChange((current) => (isDelay ? withDates(current, { delay }) : { ...current, ...rest }));
  }
  return (
    <>
      <Section title="Names" description="Several jobs can share one rollup index.">
        <FieldGrid>
          <TextField
            label="Job ID"
            value={draft.id}
            error={errorOf('id')}
            onChange={(id = '') => onChange((current) => ({ ...current, id }))}
          />
          <TextField
            label="Rollup index"
            value={draft.rollup_index}
            error={errorOf('rollup_index')}
            onChange={(rollup_index = '') => onChange((current) => ({ ...current, rollup_index }))}
          />
        </FieldGrid>
      </Section>
      <Section
        title="Schedule"
        description="Each run rolls up the whole buckets that have ended since the last."
      >
        <RunFields
          value={{ ...draft, delay: draft.groups.date_histogram.delay }}
          onChange={changeRun}
          errorOf={(option) => errorOf(option === 'delay' ? 'groups.date_histogram.delay' : option)}
        />
      </Section>
    </>
  );
}
