import * as z from 'zod';
import type { Problem } from './errors';

export const FEATURES = ['anomaly', 'rollup', 'transform'] as const;
export type Feature = (typeof FEATURES)[number];

/** Who runs a job: the cluster's own API, or Tidemark's built-in runner. */
export const runnerSchema = z.enum(['elasticsearch', 'tidemark']);
export type Runner = z.infer<typeof runnerSchema>;

export const ACKNOWLEDGED = { acknowledged: true };

export interface HealthIssue {
  type: string;
  issue: string;
  details?: string;
  count: number;
  first_occurrence?: number;
}

/** The shape of a transform's health in Elasticsearch, used for every kind of job. */
export interface Health {
  status: 'green' | 'yellow' | 'red' | 'unknown';
  issues?: HealthIssue[];
}

export interface JobMessage {
  timestamp: number;
  level: 'info' | 'warning' | 'error';
  message: string;
}

export interface JobMessages {
  count: number;
  messages: JobMessage[];
}

export interface FeatureStatus {
  default_runner: Runner;
  reason: string;
  /** Whether the cluster's own API answers, so that existing native jobs can be listed. */
  native_api: boolean;
}

/** The answer of `GET /api/tidemark/status`. */
export interface Status {
  cluster: {
    name: string;
    flavour: 'elasticsearch' | 'opensearch';
    version: string;
    license: { type: string; status: string } | null;
    security: boolean;
  };
  features: Record<Feature, FeatureStatus>;
}

/** The problem that a form shows at the field of a taken id. */
export const idTaken = (field = 'id'): Problem[] => [{ field, detail: 'another job has this ID' }];
