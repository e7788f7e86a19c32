import { splitFieldsOf } from '../../../common/anomaly/job_config';
import { badRequest } from '../../../common/errors';
import type { SavedEntry } from './analysers/roster';
import type { Category } from './categories/categorizer';
import type { MessageGroup } from './categories/messages';
import type { Counts } from './counts';
import { saveCell, type SavedCell } from './gather/cell_table';
import type { SavedWatch } from './incidents';
import type { JobState } from './job_state';
import type { SavedBudget } from './memory_budget';
import type { SavedPeaks } from './renormalization';
import { eachSliced } from './sliced';
import type { EngineJob, Sliced } from './types';

const FORMAT_VERSION = 1;

interface Header {
  format_version: number;
  shape: string;
  closedUntil?: number;
  counts: Counts;
  budget: SavedBudget;
  peaks: SavedPeaks;
  members: number;
  failedCategories: number;
}

type Line =
  | [type: 'job', Header]
  | [type: 'entry', detector: number, roster: number, SavedEntry]
  | [type: 'incident', SavedWatch]
  | [type: 'category', Category]
  | [type: 'bucket', start: number, events: number]
  | [type: 'cell', start: number, detector: number, SavedCell]
  | [type: 'messages', start: number, MessageGroup]
  | [type: 'end', linesBefore: number];

/** The options that give saved state its meaning, and that a job's update cannot change. */
function shapeOf({ analysis_config: analysis }: EngineJob, span: number): string {
  const detectors = analysis.detectors.map((one) => [
    one.function,
    one.field_name,
    splitFieldsOf(one),
  ]);
  return JSON.stringify([span, detectors, analysis.influencers]);
}

function* linesOf(state: JobState): Generator<Line> {
  const { gatherer, categorizer } = state;
  yield [
    'job',
    {
      format_version: FORMAT_VERSION,
      shape: shapeOf(state.job, state.span),
      closedUntil: gatherer.closedUntil,
      counts: gatherer.counts,
      budget: state.budget.save(),
      peaks: state.peaks.state,
      members: state.members,
      failedCategories: categorizer.failures,
    },
  ];
  for (const [detector, { rosters }] of state.runners.entries()) {
    for (const [index, roster] of rosters.entries()) {
      for (const entry of roster.save()) yield ['entry', detector, index, entry];
    }
  }
  for (const watch of state.incidents.save()) yield ['incident', watch];
  for (const category of categorizer.all) yield ['category', category];
  for (const { start, events, tables, messages } of gatherer.buckets.values()) {
    yield ['bucket', start, events];
    for (const [detector, { cells }] of tables.entries()) {
      for (const cell of cells.values()) yield ['cell', start, detector, saveCell(cell)];
    }
    for (const group of messages.values()) yield ['messages', start, group];
  }
}

export function* saveState(state: JobState): Generator<string, void, void> {
  let count = 0;
  for (const line of linesOf(state)) {
    yield JSON.stringify(line);
    count++;
  }
  yield JSON.stringify(['end', count] satisfies Line);
}

const unusable = (why: string) => badRequest(`the saved model cannot be restored: ${why}`);

function restoreHeader(state: JobState, header: Header): void {
  if (header.format_version !== FORMAT_VERSION) {
    throw unusable(
      `it has format ${header.format_version}, and this version reads ${FORMAT_VERSION}`,
    );
  }
  if (header.shape !== shapeOf(state.job, state.span)) {
    throw unusable('it belongs to a job with another bucket span, detectors or influencers');
  }
  state.gatherer.closedUntil = header.closedUntil;
  Object.assign(state.gatherer.counts, header.counts);
  state.budget.restore(header.budget);
  state.peaks.state = header.peaks;
  state.members = header.members;
  state.categorizer.failures = header.failedCategories;
}

function restoreLine(state: JobState, line: Line): void {
  const { gatherer } = state;
  switch (line[0]) {
    case 'job':
      return restoreHeader(state, line[1]);
    case 'entry':
      return state.runners[line[1]]!.rosters[line[2]]!.restore(line[3]);
    case 'incident':
      return state.incidents.restore(line[1]);
    case 'category':
      return state.categorizer.restore(line[1]);
    case 'bucket':
      return void (gatherer.bucketAt(line[1]).events = line[2]);
    case 'cell':
      return gatherer.bucketAt(line[1]).tables[line[2]]!.merge(line[3]);
    case 'messages':
      return void gatherer.bucketAt(line[1]).messages.set(line[2].key, line[2]);
  }
}

export function* restoreState(state: JobState, lines: Iterable<string>): Sliced {
  let count = 0;
  let isWhole = false;
  yield* eachSliced(lines, (text) => {
    if (text === '') return;
    let line: Line;
    try {
      line = JSON.parse(text) as Line;
    } catch {
      throw unusable(`line ${count + 1} is damaged`);
    }
    if ((count === 0) !== (line[0] === 'job')) throw unusable('its lines are out of order');
    restoreLine(state, line);
    isWhole = line[0] === 'end' && line[1] === count;
    count++;
  });
  if (!isWhole) throw unusable('it is incomplete');
}
