import { EuiButtonGroup, EuiFormRow } from '@elastic/eui';
import upperFirst from 'lodash/upperFirst';
import React from 'react';
import type { BacktestResponse } from '../../../common/anomaly/drafts';
import type { Sensitivity } from '../../../common/anomaly/sensitivity';

interface SensitivityPickerProps {
  backtest: BacktestResponse;
  value: Sensitivity;
  onChange(value: Sensitivity): void;
}

/** The steps of sensitivity, each with the number of major anomalies that it finds. */
export function SensitivityPicker({ backtest, value, onChange }: SensitivityPickerProps) {
  const { sensitivities, records, record_count } = backtest;
  const options = sensitivities.map(({ sensitivity, major_count }) => {
    const isCut = major_count === records.length && record_count > major_count;
    return {
      id: sensitivity,
      label: `${upperFirst(sensitivity)}: ${major_count.toLocaleString('en')}${isCut ? '+' : ''}`,
    };
  });
  return (
    <EuiFormRow
      fullWidth
      hasChildLabel={false}
      label="Sensitivity, and the major anomalies that each step finds"
    >
      <EuiButtonGroup
        isFullWidth
        legend="Sensitivity"
        buttonSize="compressed"
        options={options}
        idSelected={value}
        onChange={(id) => onChange(id as Sensitivity)}
      />
    </EuiFormRow>
  );
}
