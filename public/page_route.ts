import { lazy } from 'react';
import type { ComponentType } from 'react';

export interface PageRoute {
  path: string;
  component: ComponentType;
}

/** A page that loads on first visit: page('/x', async () => (await import('./x')).XPage). */
export const page = (path: string, load: () => Promise<ComponentType>): PageRoute => ({
  path,
  component: lazy(async () => ({ default: await load() })),
});
