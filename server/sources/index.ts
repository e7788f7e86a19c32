export { readDeclaredCounters } from './counters';
export { readFields, SourceFields } from './fields';
export { describeTypes, hasConflict, SOURCE_ISSUES, whyUnreadable } from './problems';
export type { FieldUse } from './problems';
export { hasSequenceNumbers, localPart, loosestSettings, readStorage } from './storage';
export type { IndexStorage } from './storage';
export { byTime, describeStrays, findTimeExtent } from './times';
export type { TimeExtent } from './times';
