import { EuiFieldText, EuiSelect, EuiSpacer } from '@elastic/eui';
import React, { useState } from 'react';
import type { Column } from '../../common/upload/columns';
import { isNamedTimeFormat, TIME_FORMATS } from '../../common/upload/times';

const PATTERN = 'pattern';
const OPTIONS = [...Object.entries(TIME_FORMATS), [PATTERN, 'A pattern of your own']].map(
  ([value, text]) => ({ value, text }),
);

interface TimeFormatFieldProps {
  column: Column;
  disabled: boolean;
  onChange(timeFormat: string): void;
}

export function TimeFormatField({ column, disabled, onChange }: TimeFormatFieldProps) {
  const { name, timeFormat } = column;
  const [hasPattern, setHasPattern] = useState(
    timeFormat !== undefined && !isNamedTimeFormat(timeFormat),
  );
  function choose(choice: string) {
    setHasPattern(choice === PATTERN);
    onChange(choice === PATTERN ? 'yyyy-MM-dd HH:mm:ss' : choice);
  }
  return (
    <div style={{ width: '100%' }}>
      <EuiSelect
        compressed
        fullWidth
        aria-label={`Time format of ${name}`}
        disabled={disabled}
        hasNoInitialSelection={timeFormat === undefined}
        isInvalid={timeFormat === undefined}
        options={OPTIONS}
        value={hasPattern ? PATTERN : timeFormat}
        onChange={({ target }) => choose(target.value)}
      />
      {hasPattern && (
        <>
          <EuiSpacer size="xs" />
          <EuiFieldText
            compressed
            fullWidth
            aria-label={`Time pattern of ${name}`}
            disabled={disabled}
            value={timeFormat}
            onChange={({ target }) => onChange(target.value)}
          />
        </>
      )}
    </div>
  );
}
