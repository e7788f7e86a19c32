import {
  EuiButton,
  EuiButtonEmpty,
  EuiFieldText,
  EuiFormRow,
  EuiPopover,
  EuiSelect,
} from '@elastic/eui';
import React, { useState } from 'react';
import type { FormEvent } from 'react';
import type { ForecastStats } from '../../../common/anomaly/api';
import type { ExplorerJob } from '../../../common/anomaly/explorer';
import { ceilTo } from '../../../common/anomaly/explorer_grid';
import { describeLength } from '../../../common/anomaly/explorer_wording';
import { DAY, formatDuration, tryParseLength } from '../../../common/duration';
import { formatMinute } from '../../components/format';
import { ICON } from '../../components/icons';
import { ErrorCallout, QueryResult } from '../../components/query_result';
import { useHost } from '../../host';
import { Nothing, Stack } from '../explorer/layout';
import { useForecasts, useRunForecast } from './forecast_queries';

const SUGGESTED_BUCKETS = 84;

interface ForecastMenuProps {
  job: ExplorerJob;
  shown: string | undefined;
  onShow(forecastId: string | undefined): void;
}

function NewForecast({ job, onShow }: Omit<ForecastMenuProps, 'shown'>) {
  const running = useRunForecast(job.job_id);
  const [duration, setDuration] = useState(
    formatDuration(ceilTo(SUGGESTED_BUCKETS * job.bucket_span, DAY)),
  );
  const length = tryParseLength(duration) ?? 0;
  const isValid = length >= job.bucket_span;
  function submit(event: FormEvent) {
    event.preventDefault();
    if (isValid) running.mutate(formatDuration(length), { onSuccess: (id) => onShow(id) });
  }
  return (
    <form onSubmit={submit}>
      <Stack style={{ gap: 8 }}>
        <EuiFormRow
          label="How far ahead"
          helpText="Such as 12h, 3d or 1w."
          isInvalid={!isValid}
          error={`Give a whole number and m, h, d or w: at least one bucket, ${formatDuration(job.bucket_span)}.`}
        >
          <EuiFieldText
            compressed
            isInvalid={!isValid}
            value={duration}
            onChange={(event) => setDuration(event.target.value)}
          />
        </EuiFormRow>
        {running.isError && <ErrorCallout title="Could not forecast" error={running.error} />}
        <EuiButton fill size="s" type="submit" isDisabled={!isValid} isLoading={running.isLoading}>
          Run forecast
        </EuiButton>
      </Stack>
    </form>
  );
}

/** Runs a forecast, or shows an earlier one. */
export function ForecastMenu({ job, shown, onShow }: ForecastMenuProps) {
  const { canWrite, timeZone } = useHost();
  const [isOpen, setIsOpen] = useState(false);
  const forecasts = useForecasts(job.job_id, isOpen);
  function show(id: string | undefined) {
    setIsOpen(false);
    onShow(id);
  }
  const toOption = (forecast: ForecastStats) => {
    const length = describeLength(
      forecast.forecast_end_timestamp - forecast.forecast_start_timestamp,
    );
    const made = formatMinute(forecast.forecast_create_timestamp, timeZone);
    return { value: forecast.forecast_id, text: `${length}, made ${made}` };
  };
  return (
    <EuiPopover
      anchorPosition="downRight"
      panelProps={{ 'aria-label': 'Forecast' }}
      isOpen={isOpen}
      closePopover={() => setIsOpen(false)}
      button={
        <EuiButtonEmpty
          size="xs"
          flush="right"
          iconType={ICON.lineChart}
          onClick={() => setIsOpen(!isOpen)}
        >
          Forecast
        </EuiButtonEmpty>
      }
    >
      <Stack style={{ width: 290 }}>
        {canWrite && <NewForecast job={job} onShow={show} />}
        <QueryResult query={forecasts} subject="the forecasts" height={56}>
          {(all) => {
            const finished = all.filter(({ forecast_status }) => forecast_status === 'finished');
            if (finished.length === 0)
              return !canWrite && <Nothing>This job has no forecasts.</Nothing>;
            return (
              <EuiFormRow label="Forecast shown">
                <EuiSelect
                  compressed
                  options={[{ value: '', text: 'None' }, ...finished.map(toOption)]}
                  value={shown ?? ''}
                  onChange={(event) => onShow(event.target.value || undefined)}
                />
              </EuiFormRow>
            );
          }}
        </QueryResult>
      </Stack>
    </EuiPopover>
  );
}
