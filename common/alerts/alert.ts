import * as z from 'zod';
import { entityFilterSchema } from '../anomaly/explorer_requests';
import { DAY, formatDuration, HOUR, SECOND, tryParseDuration, WEEK } from '../duration';
import type { Health } from '../jobs';
import { durationSchema } from '../schema';
import type { AlertEvent } from './events';

const durationWithin = (least: number, most: number) =>
  durationSchema.refine(
    (text) => {
      const millis = tryParseDuration(text) ?? least;
      return millis >= least && millis <= most;
    },
    `must be from ${formatDuration(least)} to ${formatDuration(most)}`,
  );

const listOf = (name: z.ZodString, noun: string, most: number) =>
  z
    .array(name)
    .min(1, `must name at least one ${noun}`)
    .max(most)
    .transform((names) => [...new Set(names)]);

const jobPattern = z
  .string()
  .regex(/^[\w.*-]{1,256}$/, 'must be the id of a job or group, or a pattern such as web-*');

export const channelNamesSchema = listOf(z.string().min(1).max(256), 'channel', 20);

export const alertSchema = z.strictObject({
  description: z.string().max(1000).optional(),
  /** Ids, groups and patterns. Incidents come from anomaly jobs, and health from every kind. */
  jobs: listOf(jobPattern, 'job', 200),
  channels: channelNamesSchema,
  min_score: z.number().min(0).max(100).default(75),
  min_duration: durationWithin(0, WEEK).default('0s'),
  filters: z.array(entityFilterSchema).max(100).default([]),
  group_wait: durationWithin(0, HOUR).default('0s'),
  incidents: z.boolean().default(true),
  job_health: z.boolean().default(false),
  /** How long a job may go without progress, or without data, before it counts as unhealthy. */
  unhealthy_after: durationWithin(SECOND, 30 * DAY).default('15m'),
  enabled: z.boolean().default(true),
});

export type AlertInput = z.input<typeof alertSchema>;
export type AlertConfig = z.output<typeof alertSchema>;

/** A preview needs no channel. */
export const previewSchema = alertSchema.extend({ channels: z.array(z.string()).optional() });
export type AlertRules = Omit<AlertConfig, 'channels'>;

export interface DeliveryCounts {
  sent: number;
  /** Messages that were refused or given up. */
  failed: number;
  failed_attempts: number;
  pending: number;
}

export interface Alert extends AlertConfig {
  id: string;
  saved_at: number;
  /** Whose rights it runs with, where the cluster has users. */
  author?: string;
}

/** What `GET` adds to an alert. */
export interface AlertStatus {
  health: Health;
  /** Matters that have been announced and have not ended. */
  open: number;
  deliveries: DeliveryCounts;
}

export interface AlertsResponse {
  count: number;
  alerts: Array<Alert & { status: AlertStatus }>;
}

export const DELIVERY_STATES = ['pending', 'sent', 'failed'] as const;
export type DeliveryState = (typeof DELIVERY_STATES)[number];

/** How far one event has come on one channel. */
export interface DeliveryProgress {
  channel: string;
  state: DeliveryState;
  attempts: number;
  last_attempt_at?: number;
  next_attempt_at?: number;
  /** Why the last attempt failed. */
  reason?: string;
}

export type Delivery = DeliveryProgress &
  Pick<AlertEvent, 'event_id' | 'event' | 'alert_id' | 'job_id' | 'summary' | 'timestamp'> & {
    /** The page that the message links to. */
    path: string;
  };

export interface DeliveriesResponse {
  count: number;
  deliveries: Delivery[];
}

export interface ChannelsResponse {
  /** `refusal` says why the caller may not use it. */
  channels: Array<{ name: string; type: string; refusal?: string }>;
}

export interface TestResponse {
  results: Array<{ channel: string; sent: boolean; reason?: string }>;
}

export interface AlertPreview {
  /** The anomaly jobs that the alert covers. */
  jobs: string[];
  /** Opening and resolving messages, to each channel. */
  messages: number;
  opened: number;
  incident_count: number;
  /** The latest opening messages, newest first. */
  examples: Array<{ start: number; summary: string }>;
  /** A job has more incidents than can be read, so the counts are too low. */
  truncated: boolean;
}
