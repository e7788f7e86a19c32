const KEPT = 100;
const QUOTED_LENGTH = 60;

export interface BadRow {
  line: number;
  reason: string;
}

/** A value from a file, short and printable enough for a message. */
export function quote(value: unknown): string {
  const text = typeof value === 'object' ? JSON.stringify(value, printBigints) : String(value);
  const short = text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}…` : text;
  return `[${short.replace(/\p{Cc}/gu, ' ')}]`;
}

const printBigints = (_key: string, value: unknown) =>
  typeof value === 'bigint' ? String(value) : value;

/** Counts every row that was left out, and keeps the first ones to show. */
export class BadRows {
  count = 0;
  private readonly kept: BadRow[] = [];

  add(line: number, reason: string) {
    this.count++;
    if (this.kept.length < KEPT) this.kept.push({ line, reason });
  }

  get examples(): BadRow[] {
    return [...this.kept].sort((a, b) => a.line - b.line);
  }

  /** Lines for a terminal; none if no row was bad. */
  describe(shown = 10): string[] {
    if (this.count === 0) return [];
    const rows = this.count === 1 ? '1 bad row' : `${this.count.toLocaleString('en')} bad rows`;
    return [
      `Skipped ${rows}${this.count > shown ? `, such as` : ''}:`,
      ...this.examples.slice(0, shown).map(({ line, reason }) => `  line ${line}: ${reason}`),
    ];
  }
}
