import type { JobRows } from './detect_rows';
import { Scratch } from './detect_scratch';

const ROWS_PER_RUN = 100_000;
const ROWS_PER_BLOCK = 1000;

interface Block {
  firstTime: number;
  /** Each row's time, followed by its values. */
  read(): unknown[];
}

export interface SortedRowsVisitor {
  /** No row that is still to come is earlier than this. */
  reach(time: number): void;
  add(time: number, values: unknown[]): void;
}

/** Sorts a run of rows and stores it in blocks, each of which then covers a short stretch of time. */
function storeRun(run: unknown[], width: number, scratch: Scratch): Block[] {
  const timeAt = (offset: number) => run[offset] as number;
  const offsets = Array.from({ length: run.length / width }, (_, row) => row * width);
  offsets.sort((a, b) => timeAt(a) - timeAt(b));
  const blocks: Block[] = [];
  for (let first = 0; first < offsets.length; first += ROWS_PER_BLOCK) {
    const cells: unknown[] = [];
    for (const offset of offsets.slice(first, first + ROWS_PER_BLOCK)) {
      for (let i = 0; i < width; i++) cells.push(run[offset + i]);
    }
    blocks.push({ firstTime: cells[0] as number, read: scratch.put(cells) });
  }
  return blocks;
}

/**
 * Visits the rows of a file in any order nearly by time, without holding the file in memory. Rows
 * for open buckets need no order, so blocks are taken by their first time and never merged.
 */
export async function visitByTime(rows: JobRows, fieldCount: number, visitor: SortedRowsVisitor) {
  const scratch = new Scratch();
  const width = 1 + fieldCount;
  try {
    const blocks: Block[] = [];
    let run: unknown[] = [];
    await rows.forEach((time, values) => {
      if (run.push(time, ...values) < ROWS_PER_RUN * width) return true;
      blocks.push(...storeRun(run, width, scratch));
      run = [];
      return true;
    });
    blocks.push(...storeRun(run, width, scratch));
    run = [];

    for (const block of blocks.sort((a, b) => a.firstTime - b.firstTime)) {
      visitor.reach(block.firstTime);
      const cells = block.read();
      for (let offset = 0; offset < cells.length; offset += width) {
        visitor.add(cells[offset] as number, cells.slice(offset + 1, offset + width));
      }
    }
  } finally {
    scratch.close();
  }
}
