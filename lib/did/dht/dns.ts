import { type Answer, AUTHORITATIVE_ANSWER, decode, encode } from '@dnsquery/dns-packet';
import { utf8Bytes, utf8Text } from '../../common/bytes.ts';
import { DidError } from '../resolution.ts';

export interface DnsRecord {
  /** Without the final dot. */
  name: string;
  type: 'TXT' | 'NS';
  data: string;
}

const TTL = 7200;
const MAX_STRING_BYTES = 255;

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

export function encodeDns(records: DnsRecord[]): Uint8Array {
  const answers = records.map(
    ({ name, type, data }): Answer =>
      type === 'TXT' ? { name, type, ttl: TTL, data: splitText(data) } : { name, type, ttl: TTL, data },
  );
  return encode({ id: 0, type: 'response', flags: AUTHORITATIVE_ANSWER, answers });
}

export function decodeDns(packet: Uint8Array): DnsRecord[] {
  try {
    return (decode(packet).answers ?? []).flatMap(({ name, type, data }): DnsRecord[] => {
      if (type === 'NS') return [{ name, type, data }];
      if (type !== 'TXT') return [];
      const bytes = Uint8Array.from((data as Uint8Array[]).flatMap((string) => [...string]));
      return [{ name, type, data: utf8Text(bytes) }];
    });
  } catch {
    throw new DidError('invalidDidDocument', 'The published record is not a DNS packet.');
  }
}
