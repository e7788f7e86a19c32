/** What is wrong with one field of a request, so that a form can say so at that field. */
export interface Problem {
  /** A dotted path in the body, or the name of a parameter. */
  field: string;
  /** Reads well beside the field, and so need not name it. */
  detail: string;
  /** Values of the field with which the same request would be accepted. */
  choices?: string[];
}

/** The body of a refusal: Elasticsearch's shape, and `problems`. */
export interface ErrorBody {
  error: ErrorCause & { root_cause?: ErrorCause[]; problems?: Problem[] };
  status: number;
}

export interface ErrorCause {
  type: string;
  reason: string;
}

/** A failure whose message is a sentence for the user, with the status the API gives it. */
export class TidemarkError extends Error {
  problems: Problem[] = [];

  constructor(
    readonly status: number,
    readonly type: string,
    reason: string,
  ) {
    super(reason);
    this.name = 'TidemarkError';
  }

  withProblems(problems: Problem[]): this {
    this.problems = problems.map(({ field, detail, choices }) => ({ field, detail, choices }));
    return this;
  }

  toBody(): ErrorBody {
    const cause = { type: this.type, reason: this.message };
    const problems = this.problems.length > 0 && { problems: this.problems };
    return { error: { root_cause: [cause], ...cause, ...problems }, status: this.status };
  }
}

export const badRequest = (reason: string, type = 'illegal_argument_exception') =>
  new TidemarkError(400, type, reason);

export const taken = (reason: string) => badRequest(reason, 'resource_already_exists_exception');

/** Credentials that are missing or unusable. It fails a job, with the way to reauthorise it. */
export const unauthorized = (reason: string) =>
  new TidemarkError(401, 'security_exception', reason);

export const forbidden = (reason: string) => new TidemarkError(403, 'security_exception', reason);

export const notFound = (reason: string) =>
  new TidemarkError(404, 'resource_not_found_exception', reason);

export const conflict = (reason: string, type = 'status_exception') =>
  new TidemarkError(409, type, reason);

export const hasStatus = (error: unknown, ...statuses: number[]): boolean =>
  error instanceof TidemarkError && statuses.includes(error.status);

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);

interface NestedCause extends Partial<ErrorCause> {
  caused_by?: NestedCause;
  root_cause?: NestedCause[];
  failed_shards?: Array<{ reason?: NestedCause }>;
}

/** Every cause in an Elasticsearch error, outermost first. */
export function listCauses(error: unknown): ErrorCause[] {
  if (typeof error === 'string') return [{ type: 'exception', reason: error }];
  if (typeof error !== 'object' || error === null) return [];
  const { type = 'exception', reason, ...nested } = error as NestedCause;
  const inner = nested.failed_shards?.[0]?.reason ?? nested.caused_by ?? nested.root_cause?.[0];
  return [{ type, reason: reason ?? '' }, ...listCauses(inner)];
}

/** One sentence from an Elasticsearch error, whose outer reason is often "all shards failed". */
export function describeCauses(causes: ErrorCause[]): string {
  const reasons = new Set(causes.map(({ reason }) => reason).filter(Boolean));
  if (reasons.size > 1) reasons.delete('all shards failed');
  return [...reasons].join(': ') || (causes[0]?.type ?? '');
}
