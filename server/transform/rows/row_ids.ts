import { parseJson, stringifyJson } from '../../../common/json';
import { documentId } from '../../cluster/bulk';
import type { Key } from './groups';

const JOB_CHARACTERS = 8;
/** An id may take 512 bytes. */
const LONGEST_KEY = 500;
const ANY_TRANSFORM = new RegExp(`^[\\w-]{${JOB_CHARACTERS}}(\\.W[\\w-]+|~[\\w-]{27})$`);

/**
 * A row's id names its transform and spells out its key, so that a repair knows whose row it is
 * and which entity to look for in the source. A key too long for that is hashed.
 */
export class RowIds {
  private readonly job: string;

  constructor(transformId: string) {
    this.job = documentId('transform', transformId).slice(0, JOB_CHARACTERS);
  }

  of(key: Key): string {
    const spelled = Buffer.from(stringifyJson(key)).toString('base64url');
    return spelled.length > LONGEST_KEY
      ? `${this.job}~${documentId(key)}`
      : `${this.job}.${spelled}`;
  }

  /** Undefined unless the id is one of this transform's that spells out its key. */
  keyIn(id: string): Key | undefined {
    if (!id.startsWith(`${this.job}.`)) return undefined;
    try {
      const key = parseJson(Buffer.from(id.slice(JOB_CHARACTERS + 1), 'base64url').toString());
      return Array.isArray(key) ? key : undefined;
    } catch {
      return undefined;
    }
  }

  ownerOf(id: string): 'this' | 'another' | 'unknown' {
    if (!ANY_TRANSFORM.test(id)) return 'unknown';
    return id.startsWith(this.job) ? 'this' : 'another';
  }
}
