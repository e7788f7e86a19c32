import type { PageRoute } from '../app/page_route';

export const uploadPages: PageRoute[] = [];
