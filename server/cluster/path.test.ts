import fc from 'fast-check';
import { path } from './path';

it('keeps any name inside its own segment, or refuses it', () => {
  const tricky = fc.constantFrom('/', '..', '.', '?', '#', '%2F', '\\', '_', 'a', ' ', '\ud800');
  fc.assert(
    fc.property(fc.string({ unit: tricky }), (name) => {
      let built;
      try {
        built = path`/${name}/_search`.encode();
      } catch (error) {
        expect(error.status).toBe(400);
        return;
      }
      const [, segment, ...rest] = new URL(built, 'http://cluster').pathname.split('/');
      expect([decodeURIComponent(segment), ...rest]).toEqual([name, '_search']);
      expect(name.startsWith('_')).toBe(false);
    }),
    { seed: 1, numRuns: 500 },
  );
});

it('refuses an empty list, which would mean every index', () => {
  expect(path`/${['a', 'b*']}`.encode()).toBe('/a,b*');
  expect(() => path`/${[]}/_delete_by_query`.encode()).toThrow('At least one name');
});
