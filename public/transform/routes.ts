import { page, type PageRoute } from '../page_route';
import { PATHS } from '../paths';

export const transformPages: PageRoute[] = [
  page(PATHS.transforms, async () => (await import('./list/list_page')).TransformListPage),
  page(PATHS.newTransform, async () => (await import('./wizard/wizard_page')).TransformWizardPage),
];
