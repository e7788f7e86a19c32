import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { useHistory } from 'react-router-dom';
import { messageOf } from '../../../common/errors';
import { builtInOptionsOf } from '../../../common/rollup/job_config';
import type { RollupJob } from '../../../common/rollup/types';
import { useApi } from '../../api/client';
import { useStatus } from '../../api/cluster_hooks';
import { useHost } from '../../host';
import { PATHS, withParams } from '../../paths';
import { jobPath, useRefreshJobs } from '../hooks';
import { toBody } from './draft';
import type { Draft } from './draft';

interface CreateChoice {
  starts: boolean;
  existing_data?: 'keep' | 'delete';
}

/** Who is to run the job, and the requests that create and start it. */
export function useCreation(draft: Draft, arrayFields: string[], builtInAtFirst: boolean) {
  const { api } = useApi();
  const { toasts } = useHost();
  const history = useHistory();
  const refresh = useRefreshJobs();
  const [prefersBuiltIn, setPrefersBuiltIn] = useState(builtInAtFirst);
  const needs = [
    ...builtInOptionsOf(draft),
    ...arrayFields.map((field) => `right totals over the arrays in ${field}`),
  ];
  const isNativeByDefault = useStatus().data?.features.rollup.default_runner === 'elasticsearch';
  const hasChoice = isNativeByDefault && needs.length === 0;
  const builtInOptions = hasChoice && prefersBuiltIn ? ['repair of late data'] : needs;
  const runner = builtInOptions.length > 0 ? 'tidemark' : undefined;
  const { id = '' } = draft;
  const path = jobPath(id);

  async function start() {
    await api.post(`${path}/_start`);
    const { jobs } = await api.get<{ jobs: RollupJob[] }>(path);
    if (jobs[0]?.runner === 'tidemark') await api.post(`${path}/_schedule_now`);
  }

  const mutation = useMutation(async ({ starts, existing_data }: CreateChoice) => {
    await api.put(path, { body: toBody(draft), query: { runner, existing_data } });
    // The job exists now, so the wizard has done its part even if the start fails.
    try {
      if (starts) await start();
      toasts.success(`${starts ? 'Started' : 'Created'} ${id}`);
    } catch (error) {
      toasts.error(`Created ${id}, but could not start it`, messageOf(error));
    }
    await refresh();
    history.push(withParams(PATHS.rollupJobs, { q: id, open: JSON.stringify([id]) }));
  });

  const request = {
    method: 'PUT',
    path: runner ? `${path}?runner=${runner}` : path,
    body: toBody(draft),
  };
  return { mutation, request, builtInOptions, hasChoice, prefersBuiltIn, setPrefersBuiltIn };
}

export type Creation = ReturnType<typeof useCreation>;
