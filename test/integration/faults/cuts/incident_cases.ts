import range from 'lodash/range';
import { both, documentAt } from './case';
import type { Feature, Given } from './case';

const JOB = '/_ml/anomaly_detectors/job';
const INCIDENTS = `${JOB}/results/incidents`;
const ACKNOWLEDGEMENT = `${INCIDENTS}/{incident}/_acknowledge`;
const SILENCES = `${JOB}/silences`;

export function incidentCases(): Feature {
  const found: Given = async (api) => {
    await api.put(`${JOB}?runner=tidemark`, {
      analysis_config: { bucket_span: '1h', detectors: [{ function: 'max', field_name: 'value' }] },
      data_description: { time_field: 'time' },
    });
    const rows = [...range(-100, 1).map((n) => documentAt(n)), { ...documentAt(0), value: 9000 }];
    await api.post(`${JOB}/_open`);
    await api.post(
      `${JOB}/_data`,
      [...rows, documentAt(1)].map((row) => JSON.stringify(row)).join('\n'),
    );
    await api.post(`${JOB}/_close`);
    return { incident: (await api.get(INCIDENTS)).incidents[0].incident_id };
  };
  const marked = both(found, async (api) => {
    const [{ incident_id }] = (await api.get(INCIDENTS)).incidents;
    await api.post(`${INCIDENTS}/${incident_id}/_acknowledge`);
    return { silence: (await api.post(SILENCES, {})).silence_id };
  });
  return {
    name: 'incidents',
    views: [INCIDENTS, SILENCES],
    cases: [
      { given: found, request: `POST ${ACKNOWLEDGEMENT}` },
      { given: found, request: `POST ${SILENCES}`, body: { duration: '1d' } },
      { given: marked, request: `DELETE ${ACKNOWLEDGEMENT}` },
      { given: marked, request: `DELETE ${SILENCES}/{silence}` },
    ],
  };
}
