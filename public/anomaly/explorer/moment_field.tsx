import type { EuiFieldTextProps } from '@elastic/eui';
import { DateTime } from 'luxon';
import React, { useState } from 'react';
import { MINUTE } from '../../../common/duration';
import { DateTimeInput } from '../../components/date_time_input';
import { formatTime } from '../../components/format';
import { useHost } from '../../host';

interface MomentFieldProps extends Omit<EuiFieldTextProps, 'value' | 'onChange'> {
  /** Epoch milliseconds, or NaN while the field is incomplete. */
  value: number;
  onChange(value: number): void;
}

/** A date and time on the user's clock. */
export function MomentField({ value, onChange, ...props }: MomentFieldProps) {
  const { timeZone: zone } = useHost();
  const [hasSeconds] = useState(value % MINUTE > 0);
  const pattern = `yyyy-MM-dd'T'HH:mm${hasSeconds ? ':ss' : ''}`;
  return (
    <DateTimeInput
      {...props}
      step={hasSeconds ? 1 : 60}
      value={Number.isNaN(value) ? '' : formatTime(value, zone, pattern)}
      onChange={({ target }) => onChange(DateTime.fromISO(target.value, { zone }).toMillis())}
    />
  );
}
