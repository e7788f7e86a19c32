import { EuiCard, EuiFlexGrid, EuiFlexItem, EuiIcon } from '@elastic/eui';
import React from 'react';
import { useLocation } from 'react-router-dom';
import { Page } from '../../components/page';
import { useLink } from '../../components/use_link';
import { PATHS } from '../../paths';
import { WIZARD_KINDS } from './wizard_kinds';

export function ChooseWizardPage() {
  const link = useLink();
  const { search } = useLocation();
  return (
    <Page
      title="Create an anomaly job"
      description="What do you want to watch? You will see the anomalies in your data before anything is saved."
    >
      <EuiFlexGrid columns={3} style={{ maxWidth: 1400 }}>
        {WIZARD_KINDS.map(({ id, title, summary, icon }) => (
          <EuiFlexItem key={id}>
            <EuiCard
              hasBorder
              layout="horizontal"
              titleSize="xs"
              titleElement="h2"
              icon={<EuiIcon type={icon} size="xl" />}
              title={title}
              description={summary}
              {...link(`${PATHS.newAnomalyJob}/${id}${search}`)}
            />
          </EuiFlexItem>
        ))}
      </EuiFlexGrid>
    </Page>
  );
}
