import type { ChoreContext } from '../../jobs/job_kind';
import { deleteLateAnnotations } from '../delayed/delayed_check';
import { Calendars } from '../lists/calendars';
import { deleteUnusedModels } from '../model/retention';
import { readUntilOf, Snapshots } from '../model/snapshots';
import { IncidentMarks } from '../results/incident_marks';
import { JobDocuments, ofType } from '../results/job_documents';
import { ResultWriter } from '../results/result_writer';
import type { Checkpoint, Chore, Definition } from '../state/job_types';

/** Brings the job's indices into line with its checkpoint. Safe to repeat from any point. */
export async function finishChore(chore: Chore, context: ChoreContext<Definition, Checkpoint>) {
  const { id, definition, checkpoint } = context.job;
  const scope = { ...context, job: definition.job };
  const results = JobDocuments.results(scope);
  switch (chore.task) {
    case 'delete_job':
      await results.delete();
      await JobDocuments.models(scope).delete();
      await new IncidentMarks(context.store).forget(id);
      return new Calendars(context).forgetJob(id);
    case 'reset':
      await results.delete({
        bool: { must_not: chore.keeps_annotations ? ofType('annotation') : [] },
      });
      return JobDocuments.models(scope).delete();
    case 'delete_forecasts':
      return results.delete({ terms: { forecast_id: chore.ids } });
    case 'delete_snapshot':
      await results.ensureIndex();
      await results.delete(ofType('model_snapshot'), { term: { snapshot_id: chore.id } });
      return deleteUnusedModels(scope, checkpoint);
    case 'rewind': {
      await results.ensureIndex();
      const snapshots = new Snapshots(scope);
      const time = readUntilOf({ position: chore });
      const later = (await snapshots.list()).filter((one) => readUntilOf(one) > time);
      await snapshots.save(later.map((one) => ({ ...one, superseded: true })));
      if (chore.drops) await deleteLateAnnotations(scope, checkpoint.position.closed_until);
      if (chore.drops === 'results') await new ResultWriter(scope).deleteAfter(checkpoint.position);
      return deleteUnusedModels(scope, checkpoint);
    }
  }
}
