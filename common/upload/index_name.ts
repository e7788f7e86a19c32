/** Why this cannot be the name of an index to fill, or undefined if it can. */
export function checkIndexName(name: string): string | undefined {
  if (name === '') return 'An index name is required.';
  if (name !== name.toLowerCase()) return `The index name [${name}] must be in lower case.`;
  if (/^[-_+.]/.test(name)) return `The index name [${name}] must not start with - _ + or a dot.`;
  if (/[\\/*?"<>|,#:\s]/.test(name)) {
    return `The index name [${name}] must not hold spaces or any of \\ / * ? " < > | , # :`;
  }
  return new TextEncoder().encode(name).length > 255
    ? 'An index name must be at most 255 bytes long.'
    : undefined;
}
