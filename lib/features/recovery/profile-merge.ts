// Merges an identity's entry field by field, so that a rename on one device keeps a picture set on another.
import { isDidDht } from '../../protocols/did/dht/identifier.ts';
import { isDidWeb } from '../../protocols/did/methods/web.ts';
import type { IdentitySnapshot } from '../identities/snapshot.ts';
import { hashOfJson, type ListEntry, profileHashOf } from './list-entry.ts';
import type { FieldVersion, FieldVersions, Listing, ProfileField } from './tables.ts';

/** A did:dht document goes by its sequence number, and a did:web's servers are in its document. */
function fieldsOf(did: string): ProfileField[] {
  if (isDidDht(did)) return ['name', 'picture'];
  return ['name', 'picture', isDidWeb(did) ? 'document' : 'servers'];
}

function mapFields(
  snapshot: IdentitySnapshot,
  versionOf: (field: ProfileField, hash: string) => FieldVersion,
): FieldVersions {
  return Object.fromEntries(
    fieldsOf(snapshot.did).map((field) => [field, versionOf(field, hashOfJson(snapshot[field]))]),
  );
}

/** Each field that differs from what `known` says was changed `now`. */
export function ownVersions(ours: IdentitySnapshot, known: Listing | undefined, now: number): FieldVersions {
  const isUnchanged = known && (known.profileHash ?? profileHashOf(ours)) === profileHashOf(ours);
  return mapFields(ours, (field, hash) => {
    const before = known?.fields?.[field];
    if (before) return before.hash === hash ? before : { hash, changedAt: now, previousHash: before.hash };
    if (ours[field] === undefined) return { hash, changedAt: 0 };
    return { hash, changedAt: isUnchanged ? known.changedAt : now };
  });
}

/** Version 0.1.0 gives one time for the whole entry. */
function listedVersions(theirs: IdentitySnapshot, { fieldTimes, changedAt }: ListEntry): FieldVersions {
  return mapFields(theirs, (field, hash) => ({ hash, changedAt: fieldTimes?.[field] ?? changedAt }));
}

function replaces(one?: FieldVersion, other?: FieldVersion): boolean {
  if (!one || !other || one.hash === other.hash) return false;
  return one.changedAt === other.changedAt ? one.hash > other.hash : one.changedAt > other.changedAt;
}

export function timesOf(versions: FieldVersions = {}): Record<string, number> {
  return Object.fromEntries(Object.entries(versions).map(([field, { changedAt }]) => [field, changedAt]));
}

/** Whether the entry lacks a change that this device has. */
export function isBehind(entry: ListEntry, ours: FieldVersions = {}): boolean {
  if (!entry.snapshot) return true;
  const theirs = listedVersions(entry.snapshot, entry);
  return fieldsOf(entry.snapshot.did).some((field) => replaces(ours[field], theirs[field]));
}

export interface Merged {
  /** Their snapshot, with our value in each field where ours stays. */
  snapshot: IdentitySnapshot;
  fields: FieldVersions;
  tookAny: boolean;
}

export function mergeProfiles(
  theirs: IdentitySnapshot,
  entry: ListEntry,
  ours: IdentitySnapshot | undefined,
  own: FieldVersions = {},
): Merged {
  const listed = listedVersions(theirs, entry);
  const differing = fieldsOf(theirs.did).filter((field) => listed[field]?.hash !== own[field]?.hash);
  // An entry of version 0.1.0 does not say which field was edited. Where one still has the value that we
  // replaced, and another has a new one, the edit was to that other.
  const hasOldValue = (field: ProfileField): boolean => listed[field]?.hash === own[field]?.previousHash;
  const isUnedited = (field: ProfileField): boolean =>
    !entry.fieldTimes && hasOldValue(field) && !differing.every(hasOldValue);

  const merged: Merged = { snapshot: { ...theirs }, fields: {}, tookAny: !ours };
  for (const field of fieldsOf(theirs.did)) {
    const [mine, other] = [own[field], listed[field] as FieldVersion];
    if (!ours || !mine) {
      const wasNeverSet = !entry.fieldTimes && theirs[field] === undefined;
      merged.fields[field] = wasNeverSet ? { ...other, changedAt: 0 } : other;
    } else if (replaces(other, mine) && !isUnedited(field)) {
      merged.fields[field] = { ...other, previousHash: mine.hash };
      merged.tookAny = true;
    } else {
      const atLeast = replaces(other, mine) ? other.changedAt + 1 : (entry.fieldTimes?.[field] ?? 0);
      merged.fields[field] = { ...mine, changedAt: Math.max(mine.changedAt, atLeast) };
      Object.assign(merged.snapshot, { [field]: ours[field] });
    }
  }
  return merged;
}
