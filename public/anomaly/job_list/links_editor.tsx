import { EuiButtonEmpty, EuiPanel, EuiTextArea } from '@elastic/eui';
import React from 'react';
import type { AnomalyJob } from '../../../common/anomaly/api';
import { customUrlsOf, isTimeRange, whyUnsafe } from '../../../common/anomaly/custom_urls';
import type { CustomUrl } from '../../../common/anomaly/explorer';
import { CATEGORY_FIELD, splitFieldsOf } from '../../../common/anomaly/job_config';
import type { Problem } from '../../../common/errors';
import { isJsonObject } from '../../../common/json';
import type { JsonObject } from '../../../common/json';
import { FieldGrid, FormRow, Stack, TextField } from '../../components/form_fields';
import { ICON } from '../../components/icons';
import { Section } from '../../components/text';
import { Row } from '../explorer/layout';
import { CustomLinks } from '../explorer/links/custom_links';
import { optionAt, withOption } from '../jobs/options';
import { linkSubjectOf } from '../results/anomaly_links';
import { useIncidents, useWorstSeries } from '../results/result_queries';

const PATH = 'custom_settings.custom_urls';
const ANY_TIME = { from: 0, to: 8e15, size: 1 };

/** Each entry as it is stored, with whatever else Kibana keeps in it. */
function entriesOf(config: JsonObject): unknown[] {
  const entries = optionAt(config, PATH);
  return Array.isArray(entries) ? entries : [];
}

const linkOf = (entry: unknown) => customUrlsOf({ custom_urls: [entry] })[0];

function faultsOf({ url_name, url_value, time_range }: CustomUrl) {
  return {
    url_name: url_name.trim() ? undefined : 'A link needs a label',
    url_value: whyUnsafe(url_value),
    time_range: isTimeRange(time_range) ? undefined : 'The time range must be auto, or such as 2h',
  };
}

/** Only of links that are new or changed, so that an old fault holds up no other edit. */
export function checkLinks(config: JsonObject, job: AnomalyJob): Problem[] {
  const saved = customUrlsOf(job.custom_settings).map((link) => JSON.stringify(link));
  return entriesOf(config).flatMap((entry, i) => {
    const link = linkOf(entry);
    if (!link || saved.includes(JSON.stringify(link))) return [];
    return Object.entries(faultsOf(link)).flatMap(([name, detail]) =>
      detail ? [{ field: `${PATH}.${i}.${name}`, detail }] : [],
    );
  });
}

function tokensOf({ analysis_config: { detectors, influencers } }: AnomalyJob): string[] {
  const fields = [...new Set([...detectors.flatMap(splitFieldsOf), ...influencers])];
  const ofCategory = fields.includes(CATEGORY_FIELD) ? ['mlcategoryterms', 'mlcategoryregex'] : [];
  return ['earliest', 'latest', ...fields, ...ofCategory].map((name) => `$${name}$`);
}

interface LinksEditorProps {
  job: AnomalyJob;
  config: JsonObject;
  onChange(config: JsonObject): void;
}

export function LinksEditor({ job, config, onChange }: LinksEditorProps) {
  const entries = entriesOf(config);
  const scope = entries.length > 0 ? { jobs: [job.job_id], ...ANY_TIME } : undefined;
  // An incident has the influencers of all its records, so it fills in more.
  const [incident] = useIncidents(scope).data?.incidents ?? [];
  const [record] = useWorstSeries(scope).data?.anomalies ?? [];
  const sample = incident ? linkSubjectOf(incident) : record;
  const set = (next: unknown[]) => onChange(withOption(config, PATH, next));
  const forms = entries.map((entry, i) => {
    const link = linkOf(entry);
    if (!link || !isJsonObject(entry)) return null;
    const faults = link.url_name || link.url_value ? faultsOf(link) : undefined;
    const change = (name: keyof CustomUrl, value?: string) =>
      set(entries.map((one, j) => (j === i ? withOption(entry, name, value) : one)));
    return (
      <EuiPanel key={i} hasBorder hasShadow={false} role="group" aria-label={`Link ${i + 1}`}>
        <Stack gap={12}>
          <FieldGrid>
            <TextField
              label="Label"
              value={link.url_name}
              error={faults?.url_name}
              onChange={(value = '') => change('url_name', value)}
            />
            <TextField
              label="Time around the result"
              placeholder="auto"
              value={link.time_range}
              error={faults?.time_range}
              onChange={(value) => change('time_range', value)}
            />
          </FieldGrid>
          <FormRow
            label="Address"
            helpText={`These are filled in: ${tokensOf(job).join(', ')}`}
            error={link.url_value && faults?.url_value}
          >
            <EuiTextArea
              fullWidth
              rows={3}
              spellCheck={false}
              isInvalid={!!link.url_value && !!faults?.url_value}
              placeholder="https://example.com/search?from=$earliest$&to=$latest$"
              value={link.url_value}
              onChange={(event) => change('url_value', event.target.value)}
            />
          </FormRow>
          <Row style={{ justifyContent: 'space-between' }}>
            <EuiButtonEmpty
              size="xs"
              color="danger"
              iconType={ICON.trash}
              onClick={() => set(entries.filter((_, j) => j !== i))}
            >
              Remove
            </EuiButtonEmpty>
            {sample && (
              <CustomLinks
                urls={[{ ...link, url_name: 'Try on the worst anomaly' }]}
                subject={sample}
              />
            )}
          </Row>
        </Stack>
      </EuiPanel>
    );
  });
  return (
    <Section title="Links" hint="They lead from this job’s incidents and records to other pages.">
      <Stack gap={8}>
        {forms}
        <EuiButtonEmpty
          size="s"
          flush="left"
          iconType={ICON.add}
          onClick={() => set([...entries, { url_name: '', url_value: '' }])}
        >
          Add a link
        </EuiButtonEmpty>
      </Stack>
    </Section>
  );
}
