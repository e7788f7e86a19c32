import { EuiComboBox, EuiFieldNumber, EuiFormRow, EuiSpacer } from '@elastic/eui';
import type { CoreStart } from '@kbn/core/public';
import type { RuleFormProps } from '@kbn/triggers-actions-ui-plugin/public';
import uniq from 'lodash/uniq';
import React, { useEffect, useState } from 'react';
import type { JobsResponse } from '../../common/anomaly/api';
import { PUBLIC_API } from '../../common/api_paths';
import { DEFAULT_RULE_SCORE } from '../../common/plugin_ids';
import type { RuleParams } from './rule_type';

const toOptions = (labels: string[]) => labels.map((label) => ({ label }));

/** Undefined until they are known. They are only suggestions, so a failure leaves none. */
function useJobNames({ http }: CoreStart): string[] | undefined {
  const [names, setNames] = useState<string[]>();
  useEffect(() => {
    const left = new AbortController();
    void http
      .get<JobsResponse>(`${PUBLIC_API}/_ml/anomaly_detectors`, { signal: left.signal })
      .then(({ jobs }) => uniq(jobs.flatMap(({ job_id, groups = [] }) => [job_id, ...groups])))
      .catch(() => [])
      .then((found) => left.signal.aborted || setNames(found.sort()));
    return () => left.abort();
  }, [http]);
  return names;
}

/** The rule type's part of Kibana's own form for a rule. */
export const ruleFormIn = (core: CoreStart) =>
  function RuleForm({ ruleParams, setRuleParams, errors }: RuleFormProps<RuleParams>) {
    const { jobs, min_score: score } = ruleParams;
    const names = useJobNames(core);
    const lacksJobs = jobs?.length === 0;
    const hasBadScore = Boolean(errors.min_score?.length);
    return (
      <>
        <EuiFormRow
          fullWidth
          label="Jobs"
          helpText="Jobs, groups, or patterns such as web-*."
          isInvalid={lacksJobs}
          error={errors.jobs}
        >
          <EuiComboBox
            fullWidth
            isInvalid={lacksJobs}
            isLoading={!names}
            options={toOptions(names ?? [])}
            selectedOptions={toOptions(jobs ?? [])}
            onChange={(chosen) =>
              setRuleParams(
                'jobs',
                chosen.map(({ label }) => label),
              )
            }
            onCreateOption={(name) => setRuleParams('jobs', uniq([...(jobs ?? []), name.trim()]))}
          />
        </EuiFormRow>
        <EuiFormRow
          fullWidth
          label="Least score"
          helpText="25 is minor, 50 major and 75 critical."
          isInvalid={hasBadScore}
          error={errors.min_score}
        >
          <EuiFieldNumber
            fullWidth
            min={0}
            max={100}
            isInvalid={hasBadScore}
            placeholder={String(DEFAULT_RULE_SCORE)}
            value={score ?? ''}
            onChange={({ target }) =>
              setRuleParams('min_score', target.value === '' ? undefined : target.valueAsNumber)
            }
          />
        </EuiFormRow>
        <EuiSpacer />
      </>
    );
  };
