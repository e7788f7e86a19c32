/** Matches what any of the clauses does. An empty `should` would match everything. */
export const anyOf = (...clauses: object[]) =>
  clauses.length === 0
    ? { match_none: {} }
    : { bool: { should: clauses, minimum_should_match: 1 } };
