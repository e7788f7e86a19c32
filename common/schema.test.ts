import * as z from 'zod';
import { jobIdSchema, validate, validationFailed } from './schema';

describe('a refusal of bad input', () => {
  it('lists each problem by field, beside the sentence that names them all', () => {
    const schema = z.strictObject({ id: jobIdSchema, source: z.object({ index: z.string() }) });
    const refuse = async () => validate(schema, { id: 'a'.repeat(65), source: {}, x: 1 }, 'job');
    return expect(refuse().catch((error) => error.toBody().error)).resolves.toMatchObject({
      reason:
        'Validation Failed: 1: [id]: must be at most 64 characters long; 2: [source.index] is required; 3: unknown field [x] in the job;',
      problems: [
        { field: 'id', detail: 'must be at most 64 characters long' },
        { field: 'source.index', detail: 'required' },
        { field: 'x', detail: 'unknown field' },
      ],
    });
  });

  it('has no list when no field is to blame', () => {
    expect(validationFailed(['too many']).toBody().error).not.toHaveProperty('problems');
  });
});
