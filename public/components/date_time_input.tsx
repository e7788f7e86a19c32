import { EuiFieldText } from '@elastic/eui';
import type { EuiFieldTextProps } from '@elastic/eui';
import React from 'react';
import { useHost } from '../host';

/** The browser's own input for a date and time, whose picker must be told the theme. */
export function DateTimeInput(props: EuiFieldTextProps) {
  const colorScheme = useHost().darkMode ? 'dark' : 'light';
  return <EuiFieldText {...props} type="datetime-local" style={{ colorScheme }} />;
}
