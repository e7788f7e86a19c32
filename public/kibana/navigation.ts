import type { ChromeBreadcrumb, CoreStart } from '@kbn/core/public';
import type { History } from 'history';
import { PLUGIN_ID } from '../../common/plugin_ids';
import { PATHS } from '../paths';
import type { Breadcrumb } from '../ports';
import { sectionAt } from '../sections';
import { MANAGEMENT_ENTRIES } from './management_entries';
import type { ManagementEntry } from './management_entries';

export interface InManagement {
  entry: ManagementEntry;
  setBreadcrumbs(breadcrumbs: ChromeBreadcrumb[]): void;
}

function linked(history: History, { text, path }: Breadcrumb): ChromeBreadcrumb {
  if (path === undefined) return { text };
  return {
    text,
    href: history.createHref({ pathname: path }),
    onClick(event) {
      if (event.metaKey || event.ctrlKey || event.shiftKey) return;
      event.preventDefault();
      history.push(path);
    },
  };
}

export function breadcrumbSetter({ chrome }: CoreStart, history: History, inside?: InManagement) {
  return (breadcrumbs: Breadcrumb[]) => {
    const trail = [{ text: 'Tidemark', path: PATHS.overview }, ...breadcrumbs];
    chrome.docTitle.change(trail.map(({ text }) => text).reverse());
    // Stack Management makes its own links out of paths.
    if (inside) inside.setBreadcrumbs(breadcrumbs.map(({ text, path }) => ({ text, href: path })));
    else chrome.setBreadcrumbs(trail.map((breadcrumb) => linked(history, breadcrumb)));
  };
}

/** Keeps Stack Management's menu truthful: another section's page opens where it belongs. */
export function leaveForOtherSections(core: CoreStart, history: History, current: ManagementEntry) {
  return history.listen(({ pathname, search }) => {
    const section = sectionAt(pathname);
    if (!section || section === sectionAt(current.home)) return;
    const owner = MANAGEMENT_ENTRIES.find(({ home }) => sectionAt(home) === section);
    const path = `${owner ? `/${owner.section}/${owner.id}` : ''}${pathname}${search}`;
    void core.application.navigateToApp(owner ? 'management' : PLUGIN_ID, { path, replace: true });
  });
}
