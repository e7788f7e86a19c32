import React from 'react';
import type { Entity, EntityFilter } from '../../../common/anomaly/explorer';
import { formatEntityValue } from '../../../common/anomaly/explorer_wording';
import { IconAction } from './icon_action';
import { Subdued } from './layout';

export const describeEntity = ({ field, value }: Entity) => `${field}: ${formatEntityValue(value)}`;

export type OnFilter = (filter: EntityFilter) => void;

export function FilterButtons({ entity, onFilter }: { entity: Entity; onFilter: OnFilter }) {
  const button = (verb: string, icon: string, filter: EntityFilter) => (
    <IconAction
      small
      icon={icon}
      label={`Filter ${verb} ${describeEntity(entity)}`}
      onClick={() => onFilter(filter)}
    />
  );
  return (
    <span style={{ display: 'inline-flex', flex: 'none' }}>
      {button('for', 'plusInCircle', entity)}
      {button('out', 'minusInCircle', { ...entity, exclude: true })}
    </span>
  );
}

export function EntityLabel({ entity, onFilter }: { entity: Entity; onFilter?: OnFilter }) {
  return (
    <span style={{ display: 'flex', alignItems: 'center', gap: 2, minWidth: 0 }}>
      <span className="eui-textTruncate" title={describeEntity(entity)}>
        <Subdued>{entity.field}:</Subdued> {formatEntityValue(entity.value)}
      </span>
      {onFilter && <FilterButtons {...{ entity, onFilter }} />}
    </span>
  );
}
