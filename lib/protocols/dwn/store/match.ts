import type { Filter, FilterValue, KeyValues, RangeFilter } from '@tbd54566975/dwn-sdk-js';

/** The engine's filter, where null also asks that a property be absent. */
export type Condition = Record<string, FilterValue | null>;

export const isRange = (wanted: FilterValue | null | undefined): wanted is RangeFilter =>
  typeof wanted === 'object' && wanted !== null && !Array.isArray(wanted);

function isInRange(value: string | number | boolean, { gt, gte, lt, lte }: RangeFilter): boolean {
  // Text and numbers do not compare: JavaScript would put "abc" inside every range of numbers.
  if (typeof value === 'boolean' || typeof value !== typeof (gt ?? gte ?? lt ?? lte)) return false;
  return (
    (gt === undefined || value > gt) &&
    (gte === undefined || value >= gte) &&
    (lt === undefined || value < lt) &&
    (lte === undefined || value <= lte)
  );
}

function fits(value: KeyValues[string] | undefined, wanted: FilterValue | null): boolean {
  if (value === undefined || wanted === null) return value === undefined && wanted === null;
  if (Array.isArray(value)) return value.some((item) => fits(item, wanted));
  if (Array.isArray(wanted)) return wanted.includes(value);
  return isRange(wanted) ? isInRange(value, wanted) : value === wanted;
}

export function matches(indexes: KeyValues, condition: Condition | Filter): boolean {
  for (const property in condition) {
    if (!fits(indexes[property], condition[property] as FilterValue | null)) return false;
  }
  return true;
}
