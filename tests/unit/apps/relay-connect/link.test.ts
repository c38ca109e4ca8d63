import { expect, it } from 'vitest';
import { toBase64Url } from '../../../../lib/base/bytes.ts';
import { parseConnectLink } from '../../../../lib/features/apps/relay-connect/link.ts';

const key = new Uint8Array(32).fill(251);
const requestUri = 'https://relay.test/connect/authorize/1.jwt';
const link = `web5://connect?${new URLSearchParams({ request_uri: requestUri, encryption_key: toBase64Url(key) })}`;

it.each([
  link,
  `\ufeff  ${link}\r\n`,
  `<${link}>`,
  `“${link}”.`,
  link.replace(/.{30}/g, '$&\n '),
  link.replace('&', '&amp;'),
  link.replace('web5://connect', 'WEB5://Connect/'),
  link.replace('web5://connect', 'https://wallet.test/'),
])('reads %j', (text) => {
  const parsed = parseConnectLink(text);
  expect([parsed.requestUri.href, parsed.key]).toEqual([requestUri, key]);
});

it.each([
  ['', 'not a connection link'],
  ['https://notes.test', 'not a connection link'],
  [link.slice(0, -3), 'cut short'],
  [link.replace('https', 'file'), 'not a web address'],
  [link.padEnd(4001, 'a'), 'at most 4000'],
])('refuses a bad link (%#)', (text, words) => {
  expect(() => parseConnectLink(text)).toThrow(words);
});
