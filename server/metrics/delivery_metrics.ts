import type { DeliveryCounts } from '../../common/alerts/alert';
import { AlertService } from '../alerts/service';
import type { RequestContext } from '../request_context';
import { WATCHES } from '../watched_jobs';
import type { Metric, Sample } from './exposition';

/** Of the alerts that the caller may see. */
export async function deliveryMetrics(context: RequestContext): Promise<Metric[]> {
  const rows = await new AlertService(context, WATCHES).deliveryCounts();
  const each = (count: keyof DeliveryCounts, labels = {}) =>
    rows.map((row): Sample => [
      { alert_id: row.alert_id, channel: row.channel, ...labels },
      row[count],
    ]);
  return [
    {
      name: 'tidemark_deliveries_total',
      help: 'Messages that were sent, or have failed for good.',
      samples: (['sent', 'failed'] as const).flatMap((outcome) => each(outcome, { outcome })),
    },
    {
      name: 'tidemark_delivery_failed_attempts_total',
      help: 'Attempts to send a message that failed.',
      samples: each('failed_attempts'),
    },
    {
      name: 'tidemark_deliveries_pending',
      help: 'Messages that wait to be sent.',
      samples: each('pending'),
    },
  ];
}
