import {
  EuiButton,
  EuiButtonEmpty,
  EuiButtonIcon,
  EuiCallOut,
  EuiFlyoutFooter,
  EuiText,
  EuiTitle,
} from '@elastic/eui';
import isEqual from 'lodash/isEqual';
import React, { useState } from 'react';
import type { Anomaly } from '../../../../common/anomaly/explorer';
import type { DetectionRule } from '../../../../common/anomaly/job_config';
import { ErrorCallout, QueryResult } from '../../../components/query_result';
import { useHost } from '../../../host';
import { AnomalyFlyout } from '../anomaly_flyout';
import { Row, Stack } from '../layout';
import { firstDraft, planLists, problemOf, toRule } from './rule_draft';
import type { RuleDraft } from './rule_draft';
import { RuleForm } from './rule_form';
import { RulePreview } from './rule_preview';
import { useChangeRules, useRuleSetting } from './rule_queries';
import { describeRule } from './rule_text';

const Heading = ({ children }: { children: string }) => (
  <EuiTitle size="xxs">
    <h3>{children}</h3>
  </EuiTitle>
);

interface SavedRulesProps {
  rules: DetectionRule[];
  onDelete(rule: DetectionRule): void;
}

function SavedRules({ rules, onDelete }: SavedRulesProps) {
  const { timeZone } = useHost();
  const [doomed, setDoomed] = useState<DetectionRule>();
  return (
    <Stack style={{ gap: 4 }}>
      <Heading>Rules that this detector already has</Heading>
      {rules.map((rule, position) => (
        <Row key={position} style={{ flexWrap: 'nowrap', justifyContent: 'space-between' }}>
          <EuiText size="s">{describeRule(rule, timeZone)}</EuiText>
          {rule === doomed ? (
            <EuiButtonEmpty
              autoFocus
              size="xs"
              color="danger"
              onClick={() => onDelete(rule)}
              onBlur={() => setDoomed(undefined)}
            >
              Really delete
            </EuiButtonEmpty>
          ) : (
            <EuiButtonIcon
              iconType="trash"
              color="danger"
              aria-label="Delete the rule"
              onClick={() => setDoomed(rule)}
            />
          )}
        </Row>
      ))}
    </Stack>
  );
}

/** Writes a rule from an anomaly, showing what it would have hidden before it is saved. */
export function RuleFlyout({ anomaly, onClose }: { anomaly: Anomaly; onClose(): void }) {
  const { toasts } = useHost();
  const setting = useRuleSetting(anomaly);
  const changing = useChangeRules(anomaly);
  const [edited, setEdited] = useState<RuleDraft>();
  const draft = edited ?? (setting.data && firstDraft(anomaly, setting.data.detector));
  const problem = draft && problemOf(draft);
  const rule = draft && !problem ? toRule(draft) : undefined;
  const lists = draft ? planLists(draft, setting.data?.filters ?? []) : [];

  const without = (unwanted?: DetectionRule) => (rules: DetectionRule[]) =>
    rules.filter((other) => !isEqual(other, unwanted));
  const save = (saved: DetectionRule) =>
    changing.mutate(
      { lists, change: (rules) => [...without(saved)(rules), saved] },
      {
        onSuccess() {
          toasts.success('Rule saved. It applies to results from now on.');
          onClose();
        },
      },
    );

  const footer = (
    <EuiFlyoutFooter>
      <Row style={{ justifyContent: 'space-between' }}>
        <EuiButtonEmpty flush="left" onClick={onClose}>
          Cancel
        </EuiButtonEmpty>
        <EuiText size="xs" color="subdued">
          Past results stay as they are.
        </EuiText>
        <EuiButton
          fill
          isDisabled={!rule}
          isLoading={changing.isLoading}
          onClick={() => rule && save(rule)}
        >
          Save rule
        </EuiButton>
      </Row>
    </EuiFlyoutFooter>
  );
  return (
    <AnomalyFlyout title="Create a rule" size={720} {...{ anomaly, footer, onClose }}>
      <QueryResult query={setting} subject="the job">
        {({ detector, filters }) => (
          <Stack style={{ gap: 20 }}>
            {changing.isError && (
              <ErrorCallout title="Could not change the rules" error={changing.error} />
            )}
            {!!detector.custom_rules?.length && (
              <SavedRules
                rules={detector.custom_rules}
                onDelete={(unwanted) => changing.mutate({ change: without(unwanted) })}
              />
            )}
            {draft && <RuleForm {...{ anomaly, detector, filters, draft }} onChange={setEdited} />}
            <Stack style={{ gap: 8 }}>
              <Heading>{`Effect on ${detector.detector_description}`}</Heading>
              {rule ? (
                <RulePreview {...{ anomaly, rule, lists }} />
              ) : (
                <EuiCallOut size="s" color="warning" role="status" title={problem} />
              )}
            </Stack>
          </Stack>
        )}
      </QueryResult>
    </AnomalyFlyout>
  );
}
