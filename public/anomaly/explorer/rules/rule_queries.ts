import { useMutation, useQuery, useQueryClient } from '@tanstack/react-query';
import type { Filter, JobsResponse } from '../../../../common/anomaly/api';
import type { SeriesKey } from '../../../../common/anomaly/explorer';
import type { DetectionRule } from '../../../../common/anomaly/job_config';
import { apiPath, useApi } from '../../../api/client';
import type { ApiClient } from '../../../api/client';
import { jobPath } from '../../jobs/operations';
import type { PlannedList } from './rule_draft';

type DetectorKey = Pick<SeriesKey, 'job_id' | 'detector_index'>;

const KEY = 'detector rules';

async function readDetector(api: ApiClient, { job_id, detector_index }: DetectorKey) {
  const { jobs } = await api.get<JobsResponse>(jobPath(job_id));
  const detector = jobs[0]?.analysis_config.detectors[detector_index];
  if (!detector) throw new Error(`Job ${job_id} no longer has this detector.`);
  return detector;
}

/** The detector as it is now, and the filter lists that its rules can use. */
export function useRuleSetting({ job_id, detector_index }: DetectorKey) {
  const { api } = useApi();
  return useQuery([KEY, job_id, detector_index], async () => {
    const [detector, { filters }] = await Promise.all([
      readDetector(api, { job_id, detector_index }),
      api.get<{ filters: Filter[] }>('/_ml/filters', { query: { size: 10_000 } }),
    ]);
    return { detector, filters };
  });
}

interface RuleChange {
  lists?: PlannedList[];
  change(rules: DetectionRule[]): DetectionRule[];
}

export function useChangeRules(key: DetectorKey) {
  const { api } = useApi();
  const queries = useQueryClient();
  return useMutation(
    async ({ lists = [], change }: RuleChange) => {
      for (const { filter_id, isNew, added } of lists) {
        const path = apiPath`/_ml/filters/${filter_id}`;
        if (isNew) await api.put(path, { body: { items: added } });
        else if (added.length > 0)
          await api.post(`${path}/_update`, { body: { add_items: added } });
      }
      // An update replaces all of a detector's rules, so it must start from the latest.
      const { custom_rules = [] } = await readDetector(api, key);
      const detectors = [
        { detector_index: key.detector_index, custom_rules: change(custom_rules) },
      ];
      await api.post(`${jobPath(key.job_id)}/_update`, {
        body: { detectors },
      });
    },
    { onSettled: () => queries.invalidateQueries([KEY]) },
  );
}
