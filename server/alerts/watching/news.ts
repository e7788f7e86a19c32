import type { AlertEvent } from '../../../common/alerts/events';

/** What an alert has to say, before it is numbered and addressed. */
export interface News extends Omit<AlertEvent, 'event_id' | 'alert_id' | 'url' | 'timestamp'> {
  /** The page to link to. */
  path: string;
  channels: string[];
  /** Whoever may read these may see the message. */
  sources: string[];
}
