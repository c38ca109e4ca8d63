import { describe, expect, it } from 'vitest';
import { adviceOnFile } from '../../../lib/base/file-kinds.ts';
import { cleanTyped, splitTypedList } from '../../../lib/base/typed.ts';
import { readAddress } from '../../../lib/features/sync/servers/invitations.ts';
import { readPhrase } from '../../../lib/features/vault/phrase.ts';
import { readTypedDid } from '../../../lib/protocols/did/typed.ts';

const COPIES = [
  '"_"',
  '`_`',
  '<_>',
  '“_”,',
  '(_).',
  '**_**',
  ' \u200b_\n',
  '[here](_)',
  "url: '_'",
  '"server":"_",',
  'export DWN_URL=_',
  '- _',
];

it.each(COPIES)('reads a value that was copied as %j', (form) => {
  for (const server of ['http://127.0.0.1:3000', 'https://dwn.example/beta', 'http://[::1]'])
    expect(readAddress(form.replace(/_(?!URL)/, server))).toEqual({ server });
  expect(readTypedDid(form.replace(/_(?!URL)/, 'did:web:pfi.example'))).toBe('did:web:pfi.example');
});

it('takes a server’s /info for the server, and refuses what is no address', () => {
  expect(readAddress('dwn.example/info/').server).toBe('https://dwn.example');
  expect(readAddress('[::1]:3000').server).toBe('http://[::1]:3000');
  for (const typed of ['not a url', 'a"b', '""'])
    expect(() => readAddress(typed), typed).toThrow('not a web address');
  expect(cleanTyped('web5://connect?a=b')).toBe('web5://connect?a=b');
  expect(splitTypedList('[\n "a.example",\n "b.example"\n]')).toEqual(['a.example', 'b.example']);
});

describe('a recovery phrase', () => {
  it('is read from the first four letters of each word', () => {
    const words = 'legal winner thank year wave sausage worth useful legal winner thank yellow'.split(' ');
    expect(readPhrase(words.map((word) => word.slice(0, 4).toUpperCase()).join(' '))).toEqual({
      words,
      unknownWords: [],
    });
    expect(readPhrase('aero').words).toEqual(['aerobic']);
  });

  it.each([
    'ábaco abdomen abeja abierto abogado abono aborto abrazo abrir abuelo abuso acabar',
    'あいこくしん\u3000'.repeat(12),
    '的一是在不了有和人这中大',
  ])('in another language is refused for that: %s', (typed) =>
    expect(readPhrase(typed).problem).toContain('another language'),
  );
});

it.each([
  ['backup', Buffer.from('Bearer Wallet backup 1\n\xff', 'latin1'), 'Restore from a backup file'],
  ['identity', Buffer.from('\ufeff{"uri":"did:jwk:a","privateKeys":[]}', 'utf16le'), 'under Identities'],
  ['credential', Buffer.from('"eyJhbGciOiJFZERTQSJ9.eyJ2YyI6e319.c2ln"'), 'under Credentials'],
  ['certificate', Buffer.from('-----BEGIN CERTIFICATE-----\n'), 'under Settings'],
  ['image', Buffer.from('\x89PNG\r\n', 'latin1'), 'QR code'],
])('every chooser but its own says where a file of the kind %s goes', (kind, bytes, place) => {
  for (const taken of ['backup', 'identity', 'credential', 'certificate', 'image'])
    expect(adviceOnFile(bytes, taken), taken).toEqual(
      taken === kind ? undefined : expect.stringContaining(place),
    );
});
