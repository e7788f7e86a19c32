import { SECOND } from '../../common/duration';

const BAR_WIDTH = 24;
const { stderr } = process;
const INTERVAL = stderr.isTTY ? SECOND / 10 : 5 * SECOND;

/** The current step on standard error: redrawn on a terminal, repeated now and then in a log. */
export class Progress {
  private label = '';
  private fraction?: number;
  private startedAt = 0;
  private timer?: NodeJS.Timeout;

  step(label: string) {
    this.finish();
    this.label = label;
    this.fraction = undefined;
    this.startedAt = Date.now();
    this.timer = setInterval(() => this.draw(), INTERVAL).unref();
    this.draw();
  }

  advance(fraction: number) {
    this.fraction = Math.min(fraction, 1);
  }

  /** Leaves the step's line as it is, ready for other output. */
  finish() {
    if (!this.timer) return;
    clearInterval(this.timer);
    this.timer = undefined;
    if (stderr.isTTY || this.fraction !== undefined) this.draw();
    if (stderr.isTTY) stderr.write('\n');
  }

  private draw() {
    const seconds = Math.floor((Date.now() - this.startedAt) / SECOND);
    const status = [this.bar(), seconds > 0 ? `${seconds} s` : ''].filter(Boolean).join(' ');
    if (!stderr.isTTY) return void stderr.write(`${`${this.label} ${status}`.trim()}\n`);
    const room = Math.max(10, (stderr.columns || Infinity) - status.length - 2);
    const label = this.timer ? this.label.slice(0, room) : this.label;
    stderr.write(`\r${label} ${status}\x1b[K`);
  }

  private bar(): string {
    if (this.fraction === undefined) return '';
    const filled = '#'.repeat(Math.round(this.fraction * BAR_WIDTH));
    return `[${filled.padEnd(BAR_WIDTH, '-')}] ${Math.floor(this.fraction * 100)}%`;
  }
}
