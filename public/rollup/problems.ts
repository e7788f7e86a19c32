import type { Problem } from '../../common/schema';

/** The first problem with a field or anything in it, without the path that a form makes plain. */
export function problemWith(problems: Problem[], ...fields: string[]): string | undefined {
  const found = problems.find(({ field }) =>
    fields.some((name) => `${field}.`.startsWith(`${name}.`)),
  );
  if (!found) return undefined;
  const text = found.message.replace(/^\[[^\]]*\](: | (?=is required))/, '');
  return /^(must|may|is) /.test(text)
    ? `This ${text}.`
    : text.charAt(0).toUpperCase() + text.slice(1);
}
