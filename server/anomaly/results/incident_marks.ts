import type { AnomalyJob } from '../../../common/anomaly/api';
import type { Signature, Silence } from '../../../common/anomaly/incidents';
import type { DocumentStore } from '../../ports';
import { Collection } from '../../store/collection';

/** What people have said about one job's incidents. */
export interface Marks {
  /** Oldest first. */
  acknowledged: Array<Signature & { incident_id: string }>;
  silences: Silence[];
}

interface StoredMarks extends Marks {
  job_id: string;
  /** Tells the job from an earlier one of its name, which the cluster may have deleted by itself. */
  job_created?: number;
}

/** Up to this many jobs' marks are fetched one by one, and beyond it all are listed. */
const FEW_JOBS = 4;

function inForce(job: AnomalyJob, stored: StoredMarks | undefined): Marks {
  if (!stored || stored.job_created !== job.create_time) return { acknowledged: [], silences: [] };
  const silences = stored.silences.filter(({ until = Infinity }) => until > Date.now());
  return { acknowledged: stored.acknowledged, silences };
}

/** In the host's store, since nothing may be added to the results of the cluster's own jobs. */
export class IncidentMarks {
  private readonly stored: Collection<StoredMarks>;

  constructor(store: DocumentStore) {
    this.stored = new Collection(store, 'anomaly_incident_marks');
  }

  async of(jobs: AnomalyJob[]): Promise<Map<string, Marks>> {
    const found = await (jobs.length > FEW_JOBS
      ? this.stored.list()
      : Promise.all(jobs.map(({ job_id }) => this.stored.get(job_id))));
    const byJob = new Map(found.map((one) => [one?.job_id, one]));
    return new Map(jobs.map((job) => [job.job_id, inForce(job, byJob.get(job.job_id))]));
  }

  async change(job: AnomalyJob, change: (marks: Marks) => Partial<Marks>): Promise<Marks> {
    const { job_id, create_time: job_created } = job;
    return this.stored.upsert(job_id, (stored) => {
      const marks = inForce(job, stored);
      return { job_id, job_created, ...marks, ...change(marks) };
    });
  }

  forget(jobId: string): Promise<void> {
    return this.stored.delete(jobId);
  }
}
