/** From a sample to the profile of each field. */
import sortBy from 'lodash/sortBy';
import { FIELD_ROLES } from '../../../common/source_profile';
import type { FieldMeaning, FieldProfile, SourceProfile } from '../../../common/source_profile';
import type { SourceField } from '../../../common/sources';
import { Pacer } from '../../pacer';
import { readName } from './names';
import { describeField, isEntity, isNumeric } from './roles';
import type { Evidence } from './roles';
import type { FieldCounts, Row } from './sample';
import { isPolled, placeInSeries, splitOfDocuments, subsetsOf, tellOfEvents } from './series';

const OF_HOSTS: Array<FieldMeaning | undefined> = ['cpu', 'memory', 'disk'];

export interface Sample {
  fields: SourceField[];
  rows: Row[];
  /** For each field, from `total` documents. */
  counts: FieldCounts[];
  total: number;
}

function evidenceOf({ fields, rows: all, counts, total }: Sample): Evidence[] {
  return fields.flatMap((field, i) => {
    const { coverage = 0, ...counted } = counts[i] ?? {};
    if (coverage === 0) return [];
    const rows = all.filter((row) => row.values.get(field.name)?.length);
    const values = rows.flatMap((row) => row.values.get(field.name)?.[0] ?? []);
    const distinct = counts[i]?.distinct ?? new Set(values).size;
    const uniqueness = distinct / (coverage * total);
    const name = readName(field.name);
    return { ...counted, field, name, rows, values, coverage, distinct, uniqueness };
  });
}

/** Lower is more useful: standard names, then telling ones, then the fields of most documents. */
export function rankOfField(name: string, coverage: number): number {
  const { rank, meaning, quantity } = readName(name);
  if (rank !== undefined) return rank / 1000;
  return (meaning ? 1 : quantity ? 1.2 : 1.4) + 1 - Math.round(coverage * 10) / 10;
}

/** The same for a field and its alias, and for two labels that split the rows alike. */
function signatureOf({ rows, values, name }: Evidence, { role, meaning }: FieldProfile): string {
  if (rows.length < 30 || role === 'constant') return `${role} ${name.plain}`;
  const numbers = new Map([...new Set(values)].map((value, i) => [value, i]));
  const pattern = role === 'label' ? values.map((value) => numbers.get(value)) : values;
  const isStatus = role === 'label' && meaning && !isEntity(meaning);
  return JSON.stringify([role, isStatus && meaning, rows[0]?.time, pattern]);
}

/** Each field by itself, the most useful first. One that repeats another has no use. */
function describeEach(evidence: Evidence[]): FieldProfile[] {
  const signatures = new Set<string>();
  const ranked = sortBy(evidence, [
    ({ field, coverage }) => rankOfField(field.name, coverage),
    ({ field, distinct }) => (isNumeric(field) ? 0.5 : Number(distinct > 20)),
  ]);
  const described = ranked.map((seen) => {
    const profile = describeField(seen);
    const signature = signatureOf(seen, profile);
    const isCopy = signatures.has(signature) && !['constant', 'time', 'id'].includes(profile.role);
    signatures.add(signature);
    return isCopy ? useless(profile) : profile;
  });
  const roles = new Map(described.map(({ name, role }) => [name, role]));
  // The keyword beside a message leaves out the long ones.
  const isBesideMessage = ({ name }: FieldProfile) =>
    /\.(keyword|raw)$/.test(name) && roles.get(name.replace(/\.\w+$/, '')) === 'message';
  return described.map((one) => (isBesideMessage(one) ? useless(one) : one));
}

const useless = ({ name, coverage, distinct }: FieldProfile): FieldProfile => ({
  name,
  role: 'other',
  coverage,
  distinct,
});

const isNumber = ({ role }: FieldProfile) => role === 'measure' || role === 'counter';

/** A number that is all that a source has must be its measure, however much it looks like a code. */
function withSomeMeasure(fields: FieldProfile[], evidence: Evidence[]): FieldProfile[] {
  const useful = fields.filter(({ role }) => !['constant', 'time', 'other'].includes(role));
  const [only] = useful;
  const seen = evidence.find(({ field }) => field.name === only?.name);
  if (useful.length > 1 || !seen || !isNumeric(seen.field) || seen.name.code) return fields;
  if (only?.meaning || only?.role === 'counter') return fields;
  return fields.map((field) => (field === only ? { ...field, role: 'measure' } : field));
}

export async function profileFields(
  sample: Sample,
  signal?: AbortSignal,
): Promise<Pick<SourceProfile, 'fields' | 'kind' | 'split_by'>> {
  const { rows } = sample;
  const pacer = new Pacer(signal);
  const evidence = evidenceOf(sample);
  // In Metricbeat's documents, this is how long the fetch took.
  const isFetchTime = ({ name }: FieldProfile) =>
    name === 'event.duration' && evidence.some(({ name }) => name.plain === 'metricset.name');
  const alone = withSomeMeasure(describeEach(evidence), evidence).map((field) =>
    isFetchTime(field) ? useless(field) : field,
  );
  // The totals of several series can lie as evenly as ids do.
  const mayCount = ({ name, role }: FieldProfile) =>
    role === 'id' &&
    evidence.some((seen) => seen.field.name === name && isNumeric(seen.field) && !seen.name.code);
  const rowsWith = subsetsOf(rows);
  const placed: FieldProfile[] = [];
  for (const field of alone) {
    const hasSeries = isNumber(field) || mayCount(field);
    placed.push(hasSeries ? placeInSeries(field, rowsWith(field.name), alone) : field);
    if (pacer.isDue()) await pacer.pause();
  }
  const sorted = sortBy(placed, ({ role }) => FIELD_ROLES.indexOf(role));
  const main = sorted.find(isNumber);
  const isRegular =
    main !== undefined &&
    (OF_HOSTS.includes(main.meaning) || isPolled(rowsWith(main.name), main.split_by));
  const isReadings = isRegular || (main !== undefined && !tellOfEvents(sorted));
  // A sum of readings would only tell how many arrived.
  const isSummed = ({ meaning }: FieldProfile) => meaning === 'amount';
  return {
    kind: isReadings ? 'readings' : 'events',
    split_by: (isRegular ? main.split_by?.[0] : undefined) ?? splitOfDocuments(rows, sorted),
    fields: sorted.map((one) =>
      isRegular && isSummed(one) ? { ...one, meaning: undefined } : one,
    ),
  };
}
