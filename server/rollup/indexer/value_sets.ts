import { parseJson } from '../../../common/json';

type GroupValue = string | number | bigint;

/**
 * Joins a document's distinct values, which doc values keep in order, into one key: each as its
 * length, `:` for text or `#` for a number, and itself. Adding zero makes -0.0 equal 0.0.
 */
const JOIN_VALUES = `
if (!doc.containsKey(params.field) || doc[params.field].size() == 0) return null;
StringBuilder key = new StringBuilder();
String previous = null;
for (def stored : doc[params.field]) {
  def value = stored;
  if (params.interval > 0) value = Math.floor(value / (double) params.interval) * params.interval;
  if (value instanceof Double) value = Math.max(-Double.MAX_VALUE, Math.min(Double.MAX_VALUE, value + 0.0));
  String text = value.toString();
  if (text != previous) key.append(text.length()).append(value instanceof String ? ':' : '#').append(text);
  previous = text;
}
return key.toString();`;

/**
 * A composite source that groups documents by their whole set of values. A plain source would
 * put a document with two tags in two rows, and every total would count it twice.
 */
export const valueSetSource = (field: string, interval = 0) => ({
  terms: {
    script: { source: JOIN_VALUES, params: { field, interval } },
    value_type: 'string',
    missing_bucket: true,
  },
});

/** A set of one gives the bare value, as a plain source does. */
export function readValueSet(key: string): GroupValue | GroupValue[] {
  const values: GroupValue[] = [];
  const head = /(\d+)([:#])/y;
  for (let match = head.exec(key); match; match = head.exec(key)) {
    const end = head.lastIndex + Number(match[1]);
    const text = key.slice(head.lastIndex, end);
    values.push(...(match[2] === ':' ? [text] : parseJson<GroupValue[]>(`[${text}]`)));
    head.lastIndex = end;
  }
  const [only] = values;
  return values.length === 1 && only !== undefined ? only : values;
}
