import { EuiEmptyPrompt } from '@elastic/eui';
import React, { useState } from 'react';
import { Redirect, useParams } from 'react-router-dom';
import * as z from 'zod';
import { splitExpression } from '../../../common/id_patterns';
import { useStatus } from '../../api/cluster_hooks';
import { Page } from '../../components/page';
import { QueryResult } from '../../components/query_result';
import { useUrlState } from '../../components/use_url_state';
import { useHost } from '../../host';
import { PATHS } from '../../paths';
import { useJob } from '../jobs/hooks';
import { withOption } from '../jobs/options';
import { portableConfig } from '../jobs/portable_config';
import type { Draft } from './draft';
import { WIZARD_KINDS } from './wizard_kinds';
import type { WizardKind } from './wizard_kinds';
import { WizardSteps } from './wizard_steps';

const originSchema = z.object({ index: z.string().default(''), clone: z.string().optional() });

function NewJob({ kind, index }: { kind: WizardKind; index: string }) {
  const { timeZone } = useHost();
  const [blank] = useState(() =>
    withOption(kind.start, 'datafeed_config.indices', splitExpression(index)),
  );
  return (
    <QueryResult query={useStatus()} subject="the cluster's status">
      {({ features }) => {
        // Naming a zone would take the job away from a cluster that can run it.
        const namesZone = features.anomaly.default_runner === 'tidemark' && timeZone !== 'UTC';
        const zone = namesZone ? timeZone : undefined;
        return (
          <WizardSteps kind={kind} initial={withOption(blank, 'custom_settings.time_zone', zone)} />
        );
      }}
    </QueryResult>
  );
}

function ClonedJob({ kind, id }: { kind: WizardKind; id: string }) {
  return (
    <QueryResult query={useJob(id)} subject={`job ${id}`}>
      {(job) => <WizardSteps kind={kind} initial={portableConfig(job) as Draft} />}
    </QueryResult>
  );
}

export function WizardPage() {
  const { canWrite } = useHost();
  const params = useParams<{ kind: string }>();
  const [{ index, clone }] = useUrlState(originSchema);
  const kind = WIZARD_KINDS.find(({ id }) => id === params.kind);
  if (!kind) return <Redirect to={PATHS.newAnomalyJob} />;
  const wizard = clone ? (
    <ClonedJob kind={kind} id={clone} />
  ) : (
    <NewJob kind={kind} index={index} />
  );
  return (
    <Page title={clone ? `Clone ${clone}` : `New ${kind.title.toLowerCase()} job`}>
      {canWrite ? (
        wizard
      ) : (
        <EuiEmptyPrompt iconType="lock" title={<h2>You may not create jobs</h2>} />
      )}
    </Page>
  );
}
