import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import { harmless } from '../../../lib/base/text.ts';
import { decodeTextFile, parseSavedJson } from '../../../lib/base/text-file.ts';
import { validate } from '../../../lib/base/validate.ts';

describe('harmless', () => {
  it('shows what would reorder or hide text', () => {
    expect(harmless('bank\u202egro.live')).toBe('bank\ufffdgro.live');
    expect(harmless('pay\u200bpal\u200d\u3164\u0007')).toBe('pay\ufffdpal\ufffd\ufffd\ufffd');
  });

  it('leaves honest text alone', () => {
    for (const text of ['two\nlines\t', '日本語', 'שלום', 'می\u200cخواهم', '👩\u200d💻', '❤\ufe0f']) {
      expect(harmless(text)).toBe(text);
    }
  });

  it('cuts a flood of combining marks', () => {
    expect(harmless(`a${'\u0301'.repeat(500)}`)).toHaveLength(5);
  });
});

describe('text files', () => {
  const text = '{\n"name": "Zoë 日本"\n}';
  const utf16 = (content) => Buffer.from(content, 'utf16le');

  it.each([
    ['UTF-8 with a byte-order mark', Buffer.from(`\ufeff${text}`)],
    ['CRLF', Buffer.from(text.replaceAll('\n', '\r\n'))],
    ['UTF-16LE', utf16(`\ufeff${text}`)],
    ['UTF-16BE', utf16(`\ufeff${text}`).swap16()],
    ['UTF-16LE without a mark', utf16(text)],
    ['UTF-16BE without a mark', utf16(text).swap16()],
  ])('reads %s', (_, bytes) => {
    expect(decodeTextFile(bytes)).toBe(text);
  });

  it('does not guess a code page', () => {
    expect(() => decodeTextFile(Buffer.from('Zoë!', 'latin1'))).toThrow('Save it as UTF-8');
  });

  it('reads JSON inside a quoted string', () => {
    expect(parseSavedJson(JSON.stringify(text))).toEqual({ name: 'Zoë 日本' });
  });

  it('does not quote broken JSON', () => {
    expect(() => parseSavedJson('{"d": secret}')).toThrow(/^This is not JSON, or it is cut short\.$/);
  });
});

describe('validate', () => {
  const schema = v.strictObject({ key: v.object({ size: v.number() }) });

  it.each([
    [{ key: {} }, 'key.size is missing'],
    [{ key: { size: 'secret' } }, 'key.size must be number'],
    [{ key: { size: 1 }, extra: 'secret' }, 'extra is not known'],
  ])('names the field of %j, but not its value', (input, cause) => {
    expect(() => validate(schema, input, 'The request')).toThrow(
      new RegExp(`^The request is not valid: ${cause}\\.$`),
    );
  });
});
