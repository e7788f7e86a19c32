import { detect, docsOver, jobWith, SPAN, START } from '../../../test/support/detection';
import { JobDocuments } from './job_documents';
import { rescore } from './rescoring';
import { ResultWriter } from './result_writer';

jest.mock('./rescoring');

it("rescores as far back as a replaced renormalisation, whatever a record's own fields", async () => {
  const replaced = [
    { result_type: 'record', timestamp: START, from: ['alice@example.com'] },
    { result_type: 'renormalization', timestamp: START, from: START - SPAN },
    { result_type: 'incident_tracking', timestamp: START },
  ];
  jest.spyOn(JobDocuments, 'results').mockReturnValue({
    scan: () => [replaced.map((document) => ({ id: document.result_type, document }))],
    write: jest.fn(),
    deleteIds: jest.fn(),
  } as any);
  const docs = docsOver(1, () => [{}]);
  await new ResultWriter({} as any).writeFinal(
    detect(jobWith({ function: 'count' }), docs).results,
  );
  expect(rescore).toHaveBeenCalledWith(expect.anything(), { from: START - SPAN, to: START }, []);
});
