import React from 'react';
import { FieldGrid } from '../../components/form_fields';
import { OptionField } from '../jobs/option_field';
import type { OptionSpec } from '../jobs/option_field';
import type { Wizard } from './use_wizard';

/** Inputs for some of the draft's options. */
export function OptionGroup({ wizard, specs }: { wizard: Wizard; specs: OptionSpec[] }) {
  const form = { config: wizard.edited, onChange: wizard.setEdited, problems: wizard.problems };
  return (
    <FieldGrid minWidth={300}>
      {specs.map((spec) => (
        <OptionField key={spec.path} spec={spec} {...form} />
      ))}
    </FieldGrid>
  );
}
