// For one write the engine asks a dozen times for three CIDs, each time with a new copy of the value.
// Comparing a copy is several times quicker than encoding and hashing it.
import { BoundedMap } from '../../../base/bounded-map.ts';

type Members = Record<string, unknown>;
type Recent = BoundedMap<string, { copy: unknown; cid: string }>;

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

/** Anything but JSON's own kinds of value becomes a symbol, which equals nothing. */
function copyOf(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return Array.from(value, copyOf);
  return isPlain(value) ? new Map(Object.keys(value).map((key) => [key, copyOf(value[key])])) : Symbol();
}

function isSame(value: unknown, copy: unknown): boolean {
  if (typeof copy !== 'object' || copy === null) return value === copy;
  if (Array.isArray(copy))
    return (
      Array.isArray(value) &&
      value.length === copy.length &&
      copy.every((item, at) => isSame(value[at], item))
    );
  if (!isPlain(value)) return false;
  const members = copy as Map<string, unknown>;
  const keys = Object.keys(value);
  return (
    keys.length === members.size &&
    keys.every((key) => members.has(key) && isSame(value[key], members.get(key)))
  );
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
  if (known && isSame(value, known.copy)) return known.cid;
  const { cid, size } = compute();
  if (size <= LARGEST_VALUE) recent().set(place, { copy: copyOf(value), cid });
  return cid;
}
