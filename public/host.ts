import { createContext, useContext } from 'react';
import type { BrowserHost } from './ports';

export const HostContext = createContext<BrowserHost | undefined>(undefined);

export function useHost(): BrowserHost {
  const host = useContext(HostContext);
  if (!host) throw new Error('Tidemark pages must be rendered inside HostContext');
  return host;
}
