import { describe, expect, it } from 'vitest';
import { guardForOrigin, isPublicHttps, normalizeServerUrl } from '../../../lib/base/addresses.ts';

// These addresses are only parsed. None is contacted.
describe('isPublicHttps', () => {
  it.each(['https://example.org', 'https://dwn.example.org:8443/path', 'https://例え.example'])(
    'accepts %s',
    (url) => {
      expect(isPublicHttps(new URL(url))).toBe(true);
    },
  );

  it.each([
    'http://example.org',
    'https://localhost',
    'https://LOCALHOST.',
    'https://app.localhost',
    'https://127.0.0.1',
    'https://2130706433',
    'https://0x7f.1',
    'https://192.0.2.1',
    'https://[::1]',
    'https://[::ffff:127.0.0.1]',
    'https://router',
    'https://printer.local.',
    'https://wiki.internal',
    'https://nas.home.arpa',
  ])('refuses %s', (url) => {
    expect(isPublicHttps(new URL(url))).toBe(false);
  });
});

describe('guardForOrigin', () => {
  const local = new URL('http://127.0.0.1:3000');

  it('lets a loopback site name a loopback server', () => {
    expect(() => guardForOrigin('http://localhost:5173')(local)).not.toThrow();
  });

  it.each(['https://example.org', 'https://localhost.example.org', 'https://127.0.0.1.example.org'])(
    'does not let %s',
    (origin) => {
      expect(() => guardForOrigin(origin)(local)).toThrow(
        'http://127.0.0.1:3000 is not a public https address',
      );
    },
  );
});

describe('normalizeServerUrl', () => {
  it.each([
    ['  HTTPS://Dwn.Example.org/ ', 'https://dwn.example.org'],
    ['dwn.example.org/dwn/', 'https://dwn.example.org/dwn'],
    ['https://dwn.example.org:443/?a=b#c', 'https://dwn.example.org'],
    ['localhost:3000', 'http://localhost:3000'],
  ])('reads %j as %s', (typed, url) => {
    expect(normalizeServerUrl(typed)).toBe(url);
  });

  it.each(['', 'two words', 'ftp://example.org', 'https://user:secret@example.org'])(
    'refuses %j',
    (typed) => {
      expect(() => normalizeServerUrl(typed)).toThrow('not a web address');
    },
  );
});
