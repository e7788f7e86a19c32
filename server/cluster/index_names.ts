import escapeRegExp from 'lodash/escapeRegExp';

/** `<logs-{now/d}>` stands for a different index each day, so for any that `logs-*` matches. */
function asPattern(name: string): string {
  if (name === '_all') return '*';
  return name.replace(/<(.*)>$/, (_whole, inner: string) =>
    inner.replace(/{[^{}]*({[^{}]*})?}/g, '*'),
  );
}

/** The distinct patterns in index expressions. Exclusions only narrow, so they are left out. */
export function namesIn(expressions: string[]): string[] {
  const names = expressions.flatMap((text) => text.split(','));
  return [...new Set(names.filter((name) => name && !name.startsWith('-')).map(asPattern))];
}

/** `cluster:index`, but not the selector in `index::failures`. */
export const isRemote = (name: string): boolean => /^[^:]+:(?!:)/.test(name);

/** Whether a role's pattern surely takes in all that `name` matches. Regular expressions never do. */
export function covers(rolePattern: string, name: string): boolean {
  if (/^\/|\\/.test(rolePattern)) return false;
  const parts = rolePattern
    .split(/\*+/)
    .map((part) => escapeRegExp(part).replaceAll('\\?', '[^*]'));
  return new RegExp(`^${parts.join('.*')}$`).test(name);
}
