import React from 'react';
import type { ReactNode } from 'react';
import * as z from 'zod';
import { builtInOptionsOf, rollupConfigSchema } from '../../../common/rollup/job_config';
import { useApi } from '../../api/client';
import { FactList } from '../../components/job_details';
import { problemAt } from '../../components/problems';
import { SourceQuery } from '../../components/source_query';
import { useDebounced } from '../../components/use_debounced';
import { useUrlState } from '../../components/use_url_state';
import { progressSchemaOf, useCreation, WizardPage, WizardSteps } from '../../components/wizard';
import type { WizardState } from '../../components/wizard';
import { useHost } from '../../host';
import { PATHS, withParams } from '../../paths';
import { jobPath, readJob, usePreview, useRefreshJobs, useRollupJobs } from '../hooks';
import { factsOf } from '../job_facts';
import { cloneDraft, draftShape, newDraft, problemsOf, toBody } from './draft';
import { tierDraft, toPreviewed, withDefaults } from './draft';
import type { Draft } from './draft';
import { FirstFields } from './first_fields';
import { GroupsStep } from './groups_step';
import { Leftovers } from './leftovers';
import { MetricsStep } from './metrics_step';
import { PreviewPanel } from './preview_panel';
import { ScheduleStep } from './schedule_step';
import { SourceStep } from './source_step';
import type { StepProps } from './step_layout';
import { TimeStep } from './time_step';
import { useSource } from './use_source';

const schema = progressSchemaOf(draftShape);
type Progress = Omit<z.output<typeof schema>, 'draft'> & { draft: Draft };

/** "Add a tier" names the job to build on. */
const linkSchema = z.object({ job: z.string().optional() });

function Steps({ wizard }: { wizard: WizardState<Progress> }) {
  const { api } = useApi();
  const { toasts } = useHost();
  const { fields, below, jobsBelow, dateFields, timeField, obstacle } = useSource(
    wizard.progress.draft,
  );
  const draft = withDefaults(
    { ...wizard.progress.draft, ...(below && { source_job: below.id }) },
    timeField,
  );
  const previewed = useDebounced(toPreviewed(draft) ?? null) ?? undefined;
  const preview = usePreview(previewed);
  const arrays = preview.data?.multi_valued_fields ?? [];
  const creation = useCreation(wizard, {
    feature: 'rollup',
    id: draft.id ?? '',
    idField: 'id',
    takenIds: useRollupJobs().data?.map(({ config }) => config.id),
    routeOf: jobPath,
    body: toBody(draft),
    problems: problemsOf(draft, fields, below),
    builtInOptions: [
      ...builtInOptionsOf(draft),
      ...arrays.map((field) => `right totals over the arrays in ${field}`),
    ],
    async start(id) {
      await api.post(`${jobPath(id)}/_start`);
      const { runner } = await readJob(api, id);
      if (runner === 'tidemark') await api.post(`${jobPath(id)}/_schedule_now`);
    },
    refresh: useRefreshJobs(),
    onDone(id, isStarted) {
      toasts.success(`${isStarted ? 'Started' : 'Created'} ${id}`);
      wizard.leaveFor(withParams(PATHS.rollupJobs, { q: id, open: JSON.stringify([id]) }));
    },
  });

  const form: StepProps = {
    draft,
    fields,
    below,
    onChange: (change) => wizard.change((now) => ({ draft: change(now.draft) })),
    errorOf: (path) => problemAt(creation.problems, path),
  };
  const filter = (
    <SourceQuery
      text={wizard.progress.query}
      query={draft.query}
      onChange={(text, query) =>
        wizard.change((now) => ({ query: text, draft: { ...now.draft, query } }))
      }
    />
  );
  const previewing = (content: ReactNode) => (
    <>
      {content}
      <PreviewPanel job={previewed} preview={preview} dateFields={dateFields} />
    </>
  );
  const config = rollupConfigSchema.safeParse(toBody(draft)).data;
  const facts = config ? factsOf({ ...config, id: creation.id }) : [];
  const summary = (
    <div style={{ marginBottom: 24 }}>
      <FactList facts={[['Job ID', creation.id], ...facts]} />
    </div>
  );
  const choices = creation.problems.find(({ field }) => field === 'existing_data')?.choices;
  return (
    <WizardSteps
      creation={creation}
      steps={[
        {
          title: 'Source',
          content: <SourceStep {...form} filter={filter} jobsBelow={jobsBelow} />,
          fields: ['index_pattern', 'source_job', 'query'],
          obstacle,
        },
        {
          title: 'Time',
          content: previewing(<TimeStep {...form} />),
          fields: ['groups.date_histogram'],
        },
        {
          title: 'Groups',
          content: previewing(
            <>
              <FirstFields {...form} />
              <GroupsStep {...form} />
            </>,
          ),
          fields: ['groups'],
        },
        { title: 'Metrics', content: previewing(<MetricsStep {...form} />), fields: ['metrics'] },
        {
          title: 'Schedule',
          content: <ScheduleStep {...form} preview={preview} />,
          fields: [
            'id',
            'rollup_index',
            'cron',
            'repair_window',
            'retention',
            'groups.date_histogram.delay',
          ],
        },
      ]}
      review={{ content: previewing(summary) }}
      refusal={choices && <Leftovers {...{ creation, choices }} rollupIndex={draft.rollup_index} />}
    />
  );
}

export function RollupWizardPage() {
  const { api } = useApi();
  const [{ job }] = useUrlState(linkSchema);
  return (
    <WizardPage<Progress>
      title="Create a rollup job"
      schema={schema}
      begin={async (index) => ({
        draft: job ? tierDraft((await readJob(api, job)).config) : newDraft(index),
      })}
      clone={async (id) => {
        const { config, runner } = await readJob(api, id);
        return { draft: cloneDraft(config), runner: runner === 'tidemark' ? runner : undefined };
      }}
    >
      {(wizard) => <Steps wizard={wizard} />}
    </WizardPage>
  );
}
