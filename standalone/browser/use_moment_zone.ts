import { useEffect, useState } from 'react';
import { BROWSER_ZONE } from './preferences';

/**
 * Makes a zone moment's default, which EUI's pickers use, and gives the zone in force. moment starts
 * in the browser's zone, so only another needs its large table of zones.
 */
export function useMomentZone(zone: string): string | undefined {
  const [inForce, setInForce] = useState(zone === BROWSER_ZONE ? zone : undefined);
  const [failure, setFailure] = useState<unknown>();
  useEffect(() => {
    if (zone === inForce) return undefined;
    let isWanted = true;
    import('./moment_zones').then(({ setDefaultZone }) => {
      if (!isWanted) return;
      setDefaultZone(zone);
      setInForce(zone);
    }, setFailure);
    return () => void (isWanted = false);
  }, [zone, inForce]);
  // Without the table, every part of the page agrees on the zone that moment is still in.
  return inForce ?? (failure ? BROWSER_ZONE : undefined);
}
