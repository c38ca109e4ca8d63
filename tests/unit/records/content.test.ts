import { expect, it } from 'vitest';
import { decodeText, fileNameOf, forSearch, kindOf, titleOf } from '../../../lib/features/records/content.ts';

it.each([
  [' Application/JSON ; charset=utf-8', 'json', 'json'],
  ['application/ld+json', 'json', 'json'],
  ['text/html', 'text', 'html'],
  ['IMAGE/SVG+XML', 'text', 'svg'],
  ['image/jpeg', 'image', 'jpg'],
  ['image/png, text/html', 'file', 'bin'],
  ['application/exe', 'file', 'bin'],
  ['application/constructor', 'file', 'bin'],
  ['../../run.sh', 'file', 'bin'],
])('takes the format "%s" for %s, and saves it as .%s', (dataFormat, kind, ending) => {
  expect(kindOf(dataFormat)).toBe(kind);
  expect(fileNameOf('bafyrei0123456789', dataFormat)).toBe(`record-0123456789.${ending}`);
});

it('reads text by its byte order mark, else by its charset, else as UTF-8', () => {
  const utf16 = () => Buffer.from('\ufeffCrème', 'utf16le');
  for (const [bytes, dataFormat] of [
    [Buffer.from('\ufeffCrème'), 'text/plain'],
    [Buffer.from('\ufeffCrème'), 'text/plain; charset=iso-8859-1'],
    [utf16(), 'text/plain; charset=utf-8'],
    [utf16().swap16(), 'text/plain'],
    [Buffer.from('Crème', 'latin1'), 'text/plain; Charset="ISO-8859-1"'],
    [Buffer.from('Crème'), 'text/plain; charset=unheard-of'],
  ]) {
    expect(decodeText(bytes, dataFormat), dataFormat).toBe('Crème');
  }
});

it.each([
  ['{"body":"Body","title":" ","name":" A\\n name "}', 'A name'],
  ['"Just text"', 'Just text'],
  ['{"title":7}', '{"title":7}'],
  ['null', 'null'],
  ['{"title":"Cut sh', '{"title":"Cut sh'],
])('titles the JSON %s', (text, title) => {
  expect(titleOf(text, 'json')).toBe(title);
});

it('searches without regard to case, accents or width', () => {
  expect(['CRÈME', 'cre\u0300me', 'ｃｒｅｍｅ'].map(forSearch)).toEqual(['creme', 'creme', 'creme']);
});
