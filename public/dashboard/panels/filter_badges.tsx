import { EuiBadge } from '@elastic/eui';
import React from 'react';
import type { Filter } from '../../../common/dashboard/saved_items';
import { ICON } from '../../components/icons';
import { describeFilter } from '../charts/labels';

interface FilterBadgesProps {
  filters: Filter[];
  onChange(filters: Filter[]): void;
}

/** Each filter, with a cross that removes it. */
export const FilterBadges = ({ filters, onChange }: FilterBadgesProps) => (
  <>
    {filters.map((filter) => (
      <EuiBadge
        key={describeFilter(filter)}
        color="hollow"
        iconType={ICON.cross}
        iconSide="right"
        iconOnClickAriaLabel={`Remove the filter ${describeFilter(filter)}`}
        iconOnClick={() => onChange(filters.filter((other) => other !== filter))}
      >
        {describeFilter(filter)}
      </EuiBadge>
    ))}
  </>
);
