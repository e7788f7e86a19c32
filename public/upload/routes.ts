import { page, type PageRoute } from '../page_route';
import { PATHS } from '../paths';

export const uploadPages: PageRoute[] = [
  page(PATHS.upload, async () => (await import('./upload_page')).UploadPage),
];
