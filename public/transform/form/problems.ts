import { findProblems } from '../../../common/schema';
import { transformConfigSchema } from '../../../common/transform/config';
import type { Draft } from './draft';

/** What the server would refuse in a draft, by the field that it is about. */
export function problemsIn(draft: Draft) {
  const all = findProblems(transformConfigSchema, { dest: {}, ...draft }, 'transform');
  const under = (...parents: string[]) =>
    all.find(({ field }) => parents.some((parent) => `${field}.`.startsWith(`${parent}.`)));
  return {
    first: all[0]?.message,
    /** The whole sentence of the first problem in any of these fields. */
    in: (...parents: string[]) => under(...parents)?.message,
    /** For showing beside a control, which already names the field. Empty controls stay quiet. */
    beside(field: string): string | undefined {
      const [, detail] = /^\[[^\]]*\]: (.*)$/s.exec(under(field)?.message ?? '') ?? [];
      return detail && `${detail.charAt(0).toUpperCase()}${detail.slice(1)}.`;
    },
  };
}
