import { describeKeys } from '../integration/security/key_rules';
import { describeRoles } from '../integration/security/role_rules';
import { useTeam } from '../integration/security/team';
import { describeVisibility } from '../integration/security/visibility_rules';
import { useKibana } from './kibana_under_test';

const kibana = useKibana();
const team = useTeam(kibana);

describeRoles(team);
describeVisibility(kibana, team);
describeKeys(kibana, team);

test("Kibana's own API gives away neither jobs nor keys", async () => {
  for (const type of ['tidemark-document', 'tidemark-api-key']) {
    const found = await kibana.superuser.send('GET', `/api/saved_objects/_find?type=${type}`);
    expect(found.body.saved_objects ?? []).toEqual([]);
    const exported = await kibana.superuser.send('POST', '/api/saved_objects/_export', { type });
    expect(exported.status).toBe(400);
  }
});
