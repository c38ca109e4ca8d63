import { type Answer, AUTHORITATIVE_ANSWER, answer, name as domainName, encode } from '@dnsquery/dns-packet';
import { utf8Bytes, utf8Text } from '../../../base/bytes.ts';
import { DidError } from '../resolution.ts';

export interface DnsRecord {
  /** Without the final dot. */
  name: string;
  type: 'TXT' | 'NS';
  data: string;
}

/** A relay serves its cached packet for this many seconds. did:dht suggests 7,200, which hides an edit for hours. */
const TTL = 300;
const HEADER_BYTES = 12;
const POINTER = 0xc0;
const MAX_STRING_BYTES = 255;
const TYPE_CODES = { NS: 2, TXT: 16 };

/** Splits between characters, because other resolvers decode each string by itself. */
function splitText(text: string): string[] {
  const strings = [''];
  let size = 0;
  for (const character of text) {
    const { length } = utf8Bytes(character);
    size += length;
    if (size > MAX_STRING_BYTES) {
      strings.push('');
      size = length;
    }
    strings[strings.length - 1] += character;
  }
  return strings;
}

/** did:dht requires the name compression of RFC 1035's section 4.1.4, which the library does not write. */
export function encodeDns(records: DnsRecord[]): Uint8Array {
  const bytes = [...encode({ id: 0, type: 'response', flags: AUTHORITATIVE_ANSWER })];
  const offsets = new Map<string, number>();
  function writeName(labels: string[]): void {
    const earlier = offsets.get(labels.join('.'));
    if (labels.length === 0) bytes.push(0);
    else if (earlier !== undefined) bytes.push(POINTER | (earlier >> 8), earlier & 0xff);
    else {
      offsets.set(labels.join('.'), bytes.length);
      const label = utf8Bytes(labels[0] ?? '');
      bytes.push(label.length, ...label);
      writeName(labels.slice(1));
    }
  }
  for (const { name, type, data } of records) {
    writeName(name.split('.').filter(Boolean));
    const unnamed = { name: '.', ttl: TTL };
    const record: Answer =
      type === 'TXT' ? { ...unnamed, type, data: splitText(data) } : { ...unnamed, type, data };
    // The root name takes one byte.
    for (const byte of answer.encode(record).subarray(1)) bytes.push(byte);
  }
  const packet = Uint8Array.from(bytes);
  new DataView(packet.buffer).setUint16(6, records.length);
  return packet;
}

/**
 * The answers, undecoded, by RFC 1035's section 4.1. The library's own walk decodes every type, and
 * spins on a record that claims more bytes than the packet has.
 */
export function recordsIn(
  packet: Uint8Array,
): { type: number; data: Uint8Array; start: number; end: number }[] {
  const view = new DataView(packet.buffer, packet.byteOffset, packet.length);
  function afterName(start: number): number {
    domainName.decode(packet, start);
    // The library tells there how much it has read, though its types do not say so.
    return start + Reflect.get(domainName.decode, 'bytes');
  }
  const [questionCount, answerCount] = [view.getUint16(4), view.getUint16(6)];
  const answers: ReturnType<typeof recordsIn> = [];
  let offset = HEADER_BYTES;
  for (let count = 0; count < questionCount; count += 1) offset = afterName(offset) + 4;
  for (let count = 0; count < answerCount; count += 1) {
    const fields = afterName(offset);
    const end = fields + 10 + view.getUint16(fields + 8);
    if (end > packet.length) throw new RangeError('A record runs past the end of the packet.');
    answers.push({
      type: view.getUint16(fields),
      data: packet.subarray(fields + 10, end),
      start: offset,
      end,
    });
    offset = end;
  }
  return answers;
}

const readAnswers = (packet: Uint8Array): Answer[] =>
  recordsIn(packet)
    .filter(({ type }) => Object.values(TYPE_CODES).includes(type))
    .map(({ start, end }) => answer.decode(packet.subarray(0, end), start));

export function decodeDns(packet: Uint8Array): DnsRecord[] {
  try {
    return readAnswers(packet).map(({ name, type, data }): DnsRecord => {
      if (type === 'NS') return { name, type, data };
      const bytes = Uint8Array.from((data as Uint8Array[]).flatMap((string) => [...string]));
      return { name, type: 'TXT', data: utf8Text(bytes) };
    });
  } catch {
    throw new DidError('invalidDidDocument', 'The published record is not a DNS packet.');
  }
}
