import { messageOf } from '../../common/errors';

/** The reader's messages name the command line's flags, which mean nothing on a page. */
export const withoutFlags = (problem: unknown) => messageOf(problem).replace(/ \(--[a-z-]+\)/g, '');
