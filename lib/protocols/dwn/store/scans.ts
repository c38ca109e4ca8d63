// Which ranges of the index hold every row that a condition matches.
import type { EqualFilter, RangeFilter } from '@tbd54566975/dwn-sdk-js';
import { type Condition, isRange } from './match.ts';
import type { TagSpelling } from './storage.ts';
import { EQUALITY_FIELDS, HIGHEST, prefixOf, type Section, sortable, TAG, valuePrefix } from './terms.ts';

export interface Scan {
  from: string;
  to: string;
  /** Where each term is `prefix` and then the row's sort key for `property`. */
  order?: { prefix: string; property: string };
  /** Where the bounds are values of this tag, and not terms. */
  tag?: { tenant: string; field: string };
}

const CID_LENGTH = 59;
const MAX_SPLIT = 25;

const isSingle = (wanted: Condition[string] | undefined): wanted is EqualFilter =>
  wanted !== undefined && typeof wanted !== 'object';

function sectionsOf(condition: Condition): Section[] {
  const isCurrent = condition.isLatestBaseState === true && condition.method === 'Write';
  if (condition.interface === 'Protocols') return ['protocols'];
  if (isCurrent) return ['current'];
  return condition.interface === undefined ? ['current', 'past', 'protocols'] : ['current', 'past'];
}

/** A list of authors or recipients becomes one condition for each, since each has a range of its own. */
function split(condition: Condition): Condition[] {
  for (const field of EQUALITY_FIELDS) {
    const wanted = condition[field];
    if (Array.isArray(wanted) && wanted.length <= MAX_SPLIT) {
      return wanted.map((value) => ({ ...condition, [field]: value }));
    }
  }
  return [condition];
}

function byDate(prefix: string, property: string, condition: Condition): Scan {
  const wanted = condition[property];
  const { gt, gte, lt, lte } = (isRange(wanted) ? wanted : {}) as Partial<RangeFilter>;
  return {
    from: `${prefix}${gt ?? gte ?? ''}`,
    to: `${prefix}${lt ?? lte ?? ''}${HIGHEST}`,
    order: { prefix, property },
  };
}

function byValue(prefix: string, { gt, gte, lt, lte }: RangeFilter): Scan {
  const [low, high] = [gt ?? gte, lt ?? lte];
  return {
    from: prefix + (low === undefined ? '' : sortable(low)),
    to: prefix + (high === undefined ? HIGHEST : `${sortable(high)}\x01`),
  };
}

/** The engine asks for a context as a prefix of text. The last whole id in it is the one to look up. */
function contextOf(wanted: Condition[string] | undefined): string | undefined {
  if (!isRange(wanted) || wanted.lt !== `${wanted.gte}${HIGHEST}`) return undefined;
  return String(wanted.gte)
    .split('/')
    .findLast((id) => id.length === CID_LENGTH);
}

function scansInSection(
  tenant: string,
  section: Section,
  condition: Condition,
  sortProperty: string,
  tags: TagSpelling,
): Scan[] {
  const prefix = (...parts: (EqualFilter | null)[]): string => prefixOf(tenant, section, ...parts);
  if (section === 'protocols') return [{ from: prefix(), to: prefix() + HIGHEST }];

  const { protocol, protocolPath } = condition;
  const context = contextOf(condition.contextId);
  const hasPath = isSingle(protocol) && isSingle(protocolPath);
  const blind = typeof tags === 'function' ? tags : undefined;
  const valued = Object.entries(condition).filter(([field]) => field.startsWith(TAG) || field === 'dataSize');
  const isPlain = (field: string): boolean => tags === 'plain' || field === 'dataSize';
  const equalities = EQUALITY_FIELDS.flatMap((field) => {
    const wanted = condition[field];
    if (field === 'protocol' && hasPath) return prefix('protocolPath', protocol, protocolPath);
    return isSingle(wanted) || wanted === null ? prefix(field, wanted) : [];
  });
  const byCreation = [
    ...(context ? [prefix('contextId', context)] : []),
    ...valued.flatMap(([field, wanted]) =>
      isSingle(wanted) && (blind || isPlain(field))
        ? valuePrefix(prefix(field), wanted, isPlain(field) ? undefined : blind)
        : [],
    ),
    ...equalities,
  ];
  const isAskedFor = (date: string): boolean => date === sortProperty || isRange(condition[date]);
  const isPublished = condition.published === true && section === 'current';
  return [
    ...(byCreation.length > 0 ? byCreation : [prefix()]).map((start) =>
      byDate(start, 'dateCreated', condition),
    ),
    ...['datePublished', 'messageTimestamp']
      .filter((date) => isAskedFor(date) || (date === 'datePublished' && isPublished))
      .map((date) => byDate(prefix(date), date, condition)),
    ...valued.flatMap(([field, wanted]) => {
      if (!isRange(wanted)) return [];
      return isPlain(field)
        ? byValue(prefix(field), wanted)
        : { ...byValue('', wanted), tag: { tenant, field } };
    }),
  ];
}

/** The matches are the union over the outer list. Any one scan of an inner list covers its part. */
export function planScans(
  tenant: string,
  condition: Condition,
  sortProperty: string,
  tags: TagSpelling = 'plain',
): Scan[][] {
  return split(condition).flatMap((part) =>
    sectionsOf(part).map((section) => scansInSection(tenant, section, part, sortProperty, tags)),
  );
}
