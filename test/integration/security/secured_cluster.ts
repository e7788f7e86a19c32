import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { httpClient } from '../../support/http';

export const SECURED_URL = process.env.TIDEMARK_SECURED_CLUSTER;

const MANUAL = readFileSync(join(__dirname, '../../../docs/security.md'), 'utf8');

export const basicAuth = (user: string, password: string) => `Basic ${btoa(`${user}:${password}`)}`;

/** Users, roles and indices of one test run, on an Elasticsearch with security. */
export class SecuredCluster {
  readonly prefix = `t${randomBytes(4).toString('hex')}`;
  readonly password = randomBytes(12).toString('hex');
  readonly admin = httpClient(() => this.url());
  private readonly users: string[] = [];

  /** `indexPrefix` is the server's setting of that name. */
  constructor(
    private readonly indexPrefix?: string,
    private readonly url = () => SECURED_URL!,
  ) {}

  name = (suffix: string) => `${this.prefix}-${suffix}`;

  /** A role as the manual prints it, over this run's indices. */
  documentedRole(role: string): any {
    const [, json] = new RegExp(`PUT _security/role/${role}\n(\\{.*?\n\\})`, 's').exec(MANUAL)!;
    return JSON.parse(
      json!
        .replace(/"(logs|summary)-/g, `"${this.prefix}-$1-`)
        .replace(/-team"/g, `-${this.name('team')}"`)
        .replace(/"(\.?)tidemark-/g, `"$1${this.indexPrefix ?? this.prefix}-`),
    );
  }

  /** Takes documented roles by name, and any others whole. Returns the user's header. */
  async addUser(name: string, ...roles: Array<string | object>): Promise<string> {
    const bodies = roles.map((role) =>
      typeof role === 'string' ? this.documentedRole(role) : role,
    );
    const user = this.name(name);
    this.users.push(user);
    await this.admin.put(`/_security/role/${user}`, {
      cluster: bodies.flatMap((role) => role.cluster ?? []),
      indices: bodies.flatMap((role) => role.indices ?? []),
      applications: bodies.flatMap((role) => role.applications ?? []),
    });
    await this.admin.put(`/_security/user/${user}`, { password: this.password, roles: [user] });
    return basicAuth(user, this.password);
  }

  /** The ids of the user's valid keys that belong to a job. */
  async keysOf(name: string, jobId: string): Promise<string[]> {
    const { body } = await this.admin.send('GET', `/_security/api_key?username=${this.name(name)}`);
    return body.api_keys
      .filter((key: any) => !key.invalidated && key.name.includes(`[${jobId}]`))
      .map((key: any) => key.id);
  }

  async close() {
    for (const user of this.users) {
      await this.admin.send('DELETE', '/_security/api_key', { username: user });
      await this.admin.delete(`/_security/user/${user}`);
      await this.admin.delete(`/_security/role/${user}`);
    }
    const pattern = `*${this.prefix}*`;
    const { indices } = await this.admin.get(`/_resolve/index/${pattern}?expand_wildcards=all`);
    for (const { name } of indices) await this.admin.delete(`/${name}`);
  }
}
