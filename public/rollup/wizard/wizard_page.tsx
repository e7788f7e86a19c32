import React from 'react';
import type { ReactNode } from 'react';
import type * as z from 'zod';
import { splitExpression } from '../../../common/id_patterns';
import { fitsRole } from '../../../common/rollup/field_rules';
import { builtInOptionsOf, rollupConfigSchema } from '../../../common/rollup/job_config';
import { useApi } from '../../api/client';
import { useFields } from '../../api/cluster_hooks';
import { FactList } from '../../components/job_details';
import { problemAt } from '../../components/problems';
import { SourceQuery } from '../../components/source_query';
import { useDebounced } from '../../components/use_debounced';
import { progressSchemaOf, useCreation, WizardPage, WizardSteps } from '../../components/wizard';
import type { WizardState } from '../../components/wizard';
import { useHost } from '../../host';
import { PATHS, withParams } from '../../paths';
import { jobPath, readJob, usePreview, useRefreshJobs, useRollupJobs } from '../hooks';
import { factsOf } from '../job_facts';
import { cloneDraft, draftShape, newDraft, problemsOf, toBody } from './draft';
import { toPreviewed, withDefaults } from './draft';
import type { Draft } from './draft';
import { GroupsStep } from './groups_step';
import { Leftovers } from './leftovers';
import { MetricsStep } from './metrics_step';
import { PreviewPanel } from './preview_panel';
import { ScheduleStep } from './schedule_step';
import { SourceStep } from './source_step';
import type { StepProps } from './step_layout';
import { TimeStep } from './time_step';

const schema = progressSchemaOf(draftShape);
type Progress = Omit<z.output<typeof schema>, 'draft'> & { draft: Draft };

function useSource({ index_pattern }: Draft) {
  const { data: fields, isError } = useFields(index_pattern ? splitExpression(index_pattern) : []);
  const dates = fields?.filter((field) => fitsRole(field, 'date_histogram')) ?? [];
  function findObstacle() {
    if (!index_pattern) return 'Choose a source.';
    if (isError) return 'The source cannot be read.';
    if (!fields) return 'Reading the source’s fields…';
    return dates.length === 0 ? 'The source has no date field to roll up by.' : undefined;
  }
  return { fields, dateFields: dates.map(({ name }) => name), obstacle: findObstacle() };
}

function Steps({ wizard }: { wizard: WizardState<Progress> }) {
  const { api } = useApi();
  const { toasts } = useHost();
  const { fields, dateFields, obstacle } = useSource(wizard.progress.draft);
  const draft = withDefaults(wizard.progress.draft, fields);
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
    problems: problemsOf(draft, fields),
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
          content: <SourceStep {...form} filter={filter} />,
          fields: ['index_pattern', 'query'],
          obstacle,
        },
        {
          title: 'Time',
          content: previewing(<TimeStep {...form} />),
          fields: ['groups.date_histogram'],
        },
        { title: 'Groups', content: previewing(<GroupsStep {...form} />), fields: ['groups'] },
        { title: 'Metrics', content: previewing(<MetricsStep {...form} />), fields: ['metrics'] },
        {
          title: 'Schedule',
          content: <ScheduleStep {...form} />,
          fields: ['id', 'rollup_index', 'cron', 'repair_window', 'groups.date_histogram.delay'],
        },
      ]}
      review={{ content: previewing(summary) }}
      refusal={choices && <Leftovers {...{ creation, choices }} rollupIndex={draft.rollup_index} />}
    />
  );
}

export function RollupWizardPage() {
  const { api } = useApi();
  return (
    <WizardPage<Progress>
      title="Create a rollup job"
      schema={schema}
      begin={(index) => ({ draft: newDraft(index) })}
      clone={async (id) => {
        const { config, runner } = await readJob(api, id);
        return { draft: cloneDraft(config), runner: runner === 'tidemark' ? runner : undefined };
      }}
    >
      {(wizard) => <Steps wizard={wizard} />}
    </WizardPage>
  );
}
