import { useLayoutEffect, useState } from 'react';

type Theme = 'light' | 'dark';

const sheets = [...document.querySelectorAll<HTMLLinkElement>('link[data-theme]')];
const sheetOf = (theme: Theme) => sheets.find(({ dataset }) => dataset.theme === theme);

/** Switches to a theme's style sheet, and says which theme is ready so that none is shown half-styled. */
export function useStyleSheet(theme: Theme): Theme | undefined {
  const [ready, setReady] = useState(() => (sheetOf(theme)?.sheet ? theme : undefined));
  useLayoutEffect(() => {
    const link = sheetOf(theme);
    const apply = () => {
      for (const sheet of sheets) sheet.media = sheet === link ? 'all' : 'not all';
      // For scroll bars and menus, also those of flyouts.
      document.documentElement.style.colorScheme = theme;
      setReady(theme);
    };
    if (!link || link.sheet || document.readyState === 'complete') return apply();
    // The window loads once its sheets have arrived or failed.
    window.addEventListener('load', apply);
    return () => window.removeEventListener('load', apply);
  }, [theme]);
  return ready;
}
