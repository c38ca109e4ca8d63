// For one write the engine asks a dozen times for three CIDs, each time with a new copy of the value.
// Comparing a copy is several times quicker than encoding and hashing it.
import { BoundedMap } from '../../../base/bounded-map.ts';

type Members = Record<string, unknown>;
type Recent = BoundedMap<string, { copy: unknown[]; cid: string }>;

const REMEMBERED = 4000;
/** In encoded bytes. It bounds the memory, since anyone can send a server a large message. */
const LARGEST_VALUE = 4096;
const TIMESTAMP_LENGTH = 27;

// The copies hold tags in clear, so they must not outlast the next garbage collection.
let held: WeakRef<Recent> | undefined;

function recent(): Recent {
  const kept = held?.deref();
  if (kept) return kept;
  const made: Recent = new BoundedMap(REMEMBERED);
  held = new WeakRef(made);
  return made;
}

const isPlain = (value: unknown): value is Members =>
  typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;

const [LIST, MAP, END] = [Symbol(), Symbol(), Symbol()];

/** Adds the value's keys and plain values in order. Anything but JSON's own kinds becomes a symbol that equals nothing. */
function flatten(value: unknown, copy: unknown[]): unknown[] {
  if (typeof value !== 'object' || value === null) copy.push(value);
  else if (Array.isArray(value)) {
    copy.push(LIST);
    for (const item of value) flatten(item, copy);
    copy.push(END);
  } else if (isPlain(value)) {
    copy.push(MAP);
    for (const key in value) {
      copy.push(key);
      flatten(value[key], copy);
    }
    copy.push(END);
  } else copy.push(Symbol());
  return copy;
}

function isSame(one: unknown[], other: unknown[]): boolean {
  if (one.length !== other.length) return false;
  for (let at = 0; at < one.length; at++) if (one[at] !== other[at]) return false;
  return true;
}

/** Where a message, a descriptor or a descriptor with its author is kept. Values that share a place take turns. */
function placeOf(value: unknown): string | undefined {
  if (!isPlain(value)) return undefined;
  const { descriptor, author } = value;
  const time = (isPlain(descriptor) ? descriptor : value).messageTimestamp;
  if (typeof time !== 'string' || time.length !== TIMESTAMP_LENGTH) return undefined;
  return time + (descriptor ? 'm' : author ? 'a' : 'd');
}

/** What `compute` gives for this value, or gave for an equal one a moment ago. */
export function recentCid(value: unknown, compute: () => { cid: string; size: number }): string {
  const place = placeOf(value);
  if (place === undefined) return compute().cid;
  const known = recent().get(place);
  const copy = flatten(value, []);
  if (known && isSame(copy, known.copy)) return known.cid;
  const { cid, size } = compute();
  if (size <= LARGEST_VALUE) recent().set(place, { copy, cid });
  return cid;
}
