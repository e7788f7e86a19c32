import { useState } from 'react';
import { isTimeZone } from '../../common/schema';

export interface Preferences {
  darkMode: boolean;
  timeZone: string;
}

export const BROWSER_ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone;

const THEME_KEY = 'tidemark.theme';
const ZONE_KEY = 'tidemark.timeZone';

function read(): Preferences {
  const theme = localStorage.getItem(THEME_KEY);
  const zone = localStorage.getItem(ZONE_KEY);
  return {
    darkMode: theme ? theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches,
    timeZone: zone && isTimeZone(zone) ? zone : BROWSER_ZONE,
  };
}

/** The browser's own theme and zone, until the user chooses others. */
export function usePreferences() {
  const [preferences, setPreferences] = useState(read);
  function change({ darkMode, timeZone }: Partial<Preferences>) {
    if (darkMode !== undefined) localStorage.setItem(THEME_KEY, darkMode ? 'dark' : 'light');
    if (timeZone !== undefined) localStorage.setItem(ZONE_KEY, timeZone);
    setPreferences(read());
  }
  return [preferences, change] as const;
}
