import React from 'react';
import { useLocation } from 'react-router-dom';
import { splitExpression } from '../../../common/id_patterns';
import { Page } from '../../components/page';
import { QueryResult } from '../../components/query_result';
import { EMPTY_PIVOT, toDraft } from '../form/draft';
import { useTransform } from '../hooks';
import { bodyOf } from '../list/transform_row';
import { Wizard } from './wizard';

/** Everything is kept but the id and the destination index, which the wizard asks for. */
function Clone({ id }: { id: string }) {
  return (
    <QueryResult query={useTransform(id)} subject={`the transform ${id}`}>
      {(transform) => {
        const { index: _index, ...dest } = transform.dest;
        return (
          <Wizard initial={toDraft({ ...bodyOf(transform), dest })} runner={transform.runner} />
        );
      }}
    </QueryResult>
  );
}

export function TransformWizardPage() {
  const { search } = useLocation();
  const params = new URLSearchParams(search);
  const cloned = params.get('clone');
  const source = { index: splitExpression(params.get('index') ?? '') };
  return (
    <Page title={cloned ? `Clone ${cloned}` : 'Create transform'}>
      {cloned ? (
        <Clone key={search} id={cloned} />
      ) : (
        <Wizard key={search} initial={{ source, pivot: EMPTY_PIVOT }} />
      )}
    </Page>
  );
}
