import { useEffect, useState } from 'react';

/** Loads a theme's style sheet, and says which theme is ready so that none is shown half-styled. */
export function useStyleSheet(theme: 'light' | 'dark') {
  const [loaded, setLoaded] = useState<typeof theme>();
  useEffect(() => {
    const link = Object.assign(document.createElement('link'), {
      rel: 'stylesheet',
      href: `/assets/${theme}.css`,
    });
    link.onload = link.onerror = () => {
      document.querySelectorAll('link[rel=stylesheet]').forEach((other) => {
        if (other !== link) other.remove();
      });
      setLoaded(theme);
    };
    // After Emotion's styles, which is the order that EUI expects.
    document.body.append(link);
  }, [theme]);
  return loaded;
}
