// The index of messages. A term is a short hash of what a query asks for (tenant, section, field and value)
// followed by what the answer is sorted by. So a page is one range of keys, already in order.
// Terms are stored: changing how they are spelled needs a migration.
import { bytesToHex } from '@noble/hashes/utils.js';
import type { EqualFilter, KeyValues } from '@tbd54566975/dwn-sdk-js';
import { toBase64Url, utf8Bytes } from '../../../base/bytes.ts';
import { sha256 } from '../sdk/quick-hash.ts';

/** Current versions lie apart from tombstones and replaced first writes, so that pages skip nothing. */
export type Section = 'current' | 'past' | 'protocols';

export const PREFIX_LENGTH = 12;
/** Sorts after every character that follows a prefix. */
export const HIGHEST = '\uffff';
export const TAG = 'tag.';
/** Looked up by equality, in the order of `dateCreated`. The most selective come first. */
export const EQUALITY_FIELDS = ['parentId', 'attester', 'recipient', 'schema', 'protocol', 'author'];
/** Looked up by range, in their own order. */
const RANGE_FIELDS = ['datePublished', 'messageTimestamp', 'dataSize'];

const INDEXED_TEXT_LENGTH = 80;
const REMEMBERED_PREFIXES = 2000;

/** A tree with a level for each part, so that finding a known prefix builds no text. */
interface Known {
  prefix?: string;
  longer?: Map<EqualFilter | null, Known>;
}
let known: Known = {};
let knownCount = 0;

export function prefixOf(...parts: (EqualFilter | null)[]): string {
  if (knownCount >= REMEMBERED_PREFIXES) [known, knownCount] = [{}, 0];
  let node = known;
  for (const part of parts) {
    node.longer ??= new Map();
    let next = node.longer.get(part);
    if (!next) {
      next = {};
      node.longer.set(part, next);
      knownCount++;
    }
    node = next;
  }
  node.prefix ??= toBase64Url(sha256(utf8Bytes(JSON.stringify(parts)))).slice(0, PREFIX_LENGTH);
  return node.prefix;
}

export const messageKey = (tenant: string, cid: string): string => prefixOf(tenant) + cid;

export const dataKey = (tenant: string, recordId: string, dataCid: string): string =>
  `${prefixOf(tenant)}${recordId}/${dataCid}`;

/** Shared by all messages of a record. */
export const recordTerm = (tenant: string, recordId: string): string => prefixOf(tenant, 'record') + recordId;

/** Shared by all definitions of a protocol. */
export const protocolTerm = (tenant: string, protocol: string): string =>
  prefixOf(tenant, 'protocols') + prefixOf(protocol);

/** Ties are broken by CID, as on servers. Every CID starts with the same seven characters. */
export const sortKey = (value: unknown, cid: string): string => `${value ?? ''}${cid.slice(7, 23)}`;

/** Text that sorts as the value does. Long text is cut, so a lookup may find more than was asked for. */
export function sortable(value: EqualFilter): string {
  if (typeof value === 'boolean') return `b${value}`;
  if (typeof value === 'string') return `s${value.slice(0, INDEXED_TEXT_LENGTH).split('\0')[0]}`;
  const bytes = new Uint8Array(8);
  new DataView(bytes.buffer).setFloat64(0, Math.abs(value));
  return value < 0 ? `n-${bytesToHex(bytes.map((byte) => ~byte))}` : `n0${bytesToHex(bytes)}`;
}

/** Gives a stand-in for a text, so that an index can find a tag's value without showing it. */
export type Blind = (text: string) => string;

/** What the terms of one value start with. A blinded value has no order, so no range finds it. */
export const valuePrefix = (prefix: string, value: EqualFilter, blind?: Blind): string =>
  `${prefix}${blind ? blind(prefix + sortable(value)) : sortable(value)}\0`;

export function termsOf(tenant: string, cid: string, indexes: KeyValues, blind?: Blind): string[] {
  if (indexes.interface === 'Protocols') return [protocolTerm(tenant, String(indexes.protocol))];
  const section: Section =
    indexes.isLatestBaseState === true && indexes.method === 'Write' ? 'current' : 'past';
  const { recordId, protocol, protocolPath, contextId } = indexes as Record<string, string | undefined>;
  const created = sortKey(indexes.dateCreated, cid);
  const terms = [prefixOf(tenant, section) + created];
  const add = (...parts: (EqualFilter | null)[]): unknown =>
    terms.push(prefixOf(tenant, section, ...parts) + created);

  function addField(field: string, value: EqualFilter): void {
    if (EQUALITY_FIELDS.includes(field)) add(field, value);
    else if (field.startsWith(TAG))
      terms.push(valuePrefix(prefixOf(tenant, section, field), value, blind) + created);
    else if (RANGE_FIELDS.includes(field)) {
      const prefix = prefixOf(tenant, section, field);
      terms.push(
        typeof value === 'number' ? valuePrefix(prefix, value) + created : prefix + sortKey(value, cid),
      );
    }
  }

  if (recordId !== undefined) terms.push(recordTerm(tenant, recordId));
  if (protocol === undefined) add('protocol', null);
  else if (protocolPath !== undefined) add('protocolPath', protocol, protocolPath);
  for (const id of contextId?.split('/') ?? []) add('contextId', id);
  for (const field in indexes) {
    const values = indexes[field] as KeyValues[string];
    if (!Array.isArray(values)) addField(field, values);
    else for (const value of values) addField(field, value);
  }
  return [...new Set(terms)];
}
