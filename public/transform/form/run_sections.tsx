import React from 'react';
import type { ComponentProps } from 'react';
import { Stack } from '../../components/form_fields';
import { Section } from '../../components/text';
import { RunMode } from './run_mode';
import { Limits, Retention } from './run_options';

/** Everything about how a transform runs, for the wizard and for editing. */
export function RunSections(props: ComponentProps<typeof RunMode>) {
  return (
    <Stack>
      <Section title="When to run">
        <RunMode {...props} />
      </Section>
      <Section title="Retention">
        <Retention {...props} />
      </Section>
      <Section title="Load on the cluster">
        <Limits {...props} />
      </Section>
    </Stack>
  );
}
