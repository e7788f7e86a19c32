import { EuiAccordion, EuiSpacer } from '@elastic/eui';
import React, { Fragment } from 'react';
import { OPTIONS } from '../jobs/option_specs';
import { OptionGroup } from './option_group';
import type { Wizard } from './use_wizard';
import { isAdvanced } from './wizard_kinds';

const MAIN = [
  OPTIONS.description,
  OPTIONS.groups,
  OPTIONS.timeZone,
  OPTIONS.queryDelay,
  OPTIONS.modelPlot,
];

const MORE = {
  Model: [
    OPTIONS.memoryLimit,
    OPTIONS.pruneWindow,
    OPTIONS.latency,
    OPTIONS.renormalization,
    OPTIONS.modelPlotTerms,
    OPTIONS.categoryExamples,
    OPTIONS.perPartitionCategories,
    OPTIONS.lazyOpen,
  ],
  Datafeed: [
    OPTIONS.frequency,
    OPTIONS.scrollSize,
    OPTIONS.maxEmptySearches,
    OPTIONS.chunking,
    OPTIONS.chunkSpan,
    OPTIONS.delayedWindow,
    OPTIONS.delayedCheck,
  ],
  Storage: [
    OPTIONS.resultsIndex,
    OPTIONS.resultsRetention,
    OPTIONS.snapshotRetention,
    OPTIONS.dailySnapshots,
    OPTIONS.persistInterval,
  ],
};

const SPECS = [OPTIONS.id, ...MAIN, ...Object.values(MORE).flat()];
export const DETAILS_FIELDS = SPECS.map(({ path }) => path);

export function DetailsStep({ wizard }: { wizard: Wizard }) {
  const { suggestedId } = wizard;
  const id = { ...OPTIONS.id, fallback: suggestedId && `${suggestedId} (suggested)` };
  return (
    <div style={{ maxWidth: 1240 }}>
      <OptionGroup wizard={wizard} specs={[id, ...MAIN]} />
      {Object.entries(MORE).map(([title, specs]) => (
        <Fragment key={title}>
          <EuiSpacer size="m" />
          <EuiAccordion
            id={`options-${title}`}
            buttonContent={`${title} options`}
            paddingSize="m"
            initialIsOpen={isAdvanced(wizard.kind)}
          >
            <OptionGroup wizard={wizard} specs={specs} />
          </EuiAccordion>
        </Fragment>
      ))}
    </div>
  );
}
