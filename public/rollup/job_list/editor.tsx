import React from 'react';
import { rollupUpdateSchema } from '../../../common/rollup/job_config';
import { findProblems } from '../../../common/schema';
import { useApi } from '../../api/client';
import { changesBetween } from '../../components/changes';
import { EditFlyout } from '../../components/edit_flyout';
import type { EditorProps } from '../../components/edit_flyout';
import { Stack } from '../../components/form_fields';
import { problemAt } from '../../components/problems';
import { Note } from '../../components/text';
import { jobPath } from '../hooks';
import { RunFields } from '../run_fields';
import type { RunSettings } from '../run_fields';
import type { JobRow } from './job_row';

export function Editor(props: EditorProps<JobRow>) {
  const { api } = useApi();
  const { id, cron, page_size, repair_window, groups } = props.row.config;
  return (
    <EditFlyout<RunSettings>
      {...props}
      read={() => ({ cron, page_size, repair_window, delay: groups.date_histogram.delay })}
      check={(edited) => findProblems(rollupUpdateSchema.required({ page_size: true }), edited)}
      save={(original, edited) =>
        api.post(`${jobPath(id)}/_update`, { body: changesBetween(original, edited) })
      }
    >
      {(edited, onChange, problems) => (
        <Stack>
          <RunFields
            value={edited}
            onChange={(change) => onChange({ ...edited, ...change })}
            errorOf={(option) => problemAt(problems, option)}
          />
          <Note>
            Buckets, groups and metrics decide what the rows hold, so they cannot change. Clone the
            job to try others.
          </Note>
        </Stack>
      )}
    </EditFlyout>
  );
}
