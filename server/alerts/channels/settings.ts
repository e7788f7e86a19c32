import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import * as z from 'zod';

// No message here may quote a value: any of them can be a secret.

export const oneOrMore = <Item extends z.ZodType>(item: Item) =>
  z.preprocess(
    (value) => (value === undefined ? value : [value].flat()),
    z.array(item).min(1, 'must not be empty'),
  );

export const textSchema = z.string().min(1, 'must not be empty');

function isHttpUrl(text: string): boolean {
  try {
    const { protocol, username, password } = new URL(text);
    decodeURIComponent(username + password);
    return protocol === 'http:' || protocol === 'https:';
  } catch {
    return false;
  }
}

export const urlSchema = z
  .string()
  .refine(isHttpUrl, 'must be an http or https URL, with any user and password percent-encoded');

const certificateFileSchema = z.string().transform((file, { issues }) => {
  try {
    const pem = readFileSync(file, 'utf8');
    new X509Certificate(pem);
    return pem;
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    const message = syscall ? `the file cannot be read (${code})` : 'must be a PEM certificate';
    issues.push({ code: 'custom', message, input: undefined });
    return z.NEVER;
  }
});

/** What every channel takes. */
export const commonSettings = z.strictObject({
  type: z.string(),
  allow: z
    .strictObject({
      users: oneOrMore(textSchema).optional(),
      roles: oneOrMore(textSchema).optional(),
    })
    .refine(({ users, roles }) => users ?? roles, 'must name users or roles')
    .optional(),
  ca: certificateFileSchema.optional(),
});
