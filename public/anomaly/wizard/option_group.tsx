import React from 'react';
import { FieldGrid } from '../../components/form_fields';
import { OptionField } from '../jobs/option_field';
import type { OptionSpec } from '../jobs/option_field';
import type { Wizard } from './use_wizard';

export interface StepProps {
  wizard: Wizard;
  onValidityChange(isValid: boolean): void;
}

/** Inputs for some of the draft's options. */
export function OptionGroup({
  wizard,
  onValidityChange,
  specs,
}: StepProps & { specs: OptionSpec[] }) {
  return (
    <FieldGrid minWidth={300}>
      {specs.map((spec) => (
        <OptionField
          key={spec.path}
          spec={spec}
          config={wizard.edited}
          onChange={wizard.setEdited}
          problems={wizard.problems}
          onValidityChange={onValidityChange}
        />
      ))}
    </FieldGrid>
  );
}
