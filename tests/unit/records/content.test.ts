import { expect, it } from 'vitest';
import { decodeText, forSearch, kindOf, titleOf, wordsOf } from '../../../lib/features/records/content.ts';
import { fileNameOf } from '../../../lib/features/records/file-names.ts';

it.each([
  [' Application/JSON ; charset=utf-8', 'json', 'json'],
  ['application/ld+json', 'json', 'json'],
  ['text/html', 'text', 'html'],
  ['IMAGE/SVG+XML', 'text', 'svg'],
  ['image/jpeg', 'image', 'jpg'],
  ['audio/mpeg', 'file', 'mp3'],
  ['image/heic', 'file', 'heic'],
  ['text/calendar', 'text', 'ics'],
  ['application/vnd.openxmlformats-officedocument.wordprocessingml.document', 'file', 'docx'],
  ['image/png, text/html', 'file', 'bin'],
  ['application/exe', 'file', 'bin'],
  ['application/constructor', 'file', 'bin'],
  ['../../run.sh', 'file', 'bin'],
])('takes the format "%s" for %s, and saves it as .%s', (dataFormat, kind, ending) => {
  expect(kindOf(dataFormat)).toBe(kind);
  expect(fileNameOf('bafyrei0123456789', dataFormat)).toBe(`record-0123456789.${ending}`);
});

it.each([
  ['Café Müller.PDF', 'Café Müller.pdf'],
  ['../../.bashrc.exe', 'bashrc.pdf'],
  ['bill\u202efdp.exe', 'bill fdp.pdf'],
  ['-rf a:b|c\n', 'rf a b c.pdf'],
  ['NUL.txt', 'record-0123456789.pdf'],
  ['語'.repeat(200), `${'語'.repeat(60)}.pdf`],
])('saves the PDF that an app names %j as %j', (name, saved) => {
  expect(fileNameOf('bafyrei0123456789', 'application/pdf', { name })).toBe(saved);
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
  ['{"title":7}', '7'],
  ['{"done":false,"task" : "Buy \\"milk\\"","at":["home"]}', 'Buy "milk" home'],
  ['{}', ''],
  ['null', 'null'],
  ['{"title":"Cut sh', 'Cut sh'],
])('titles the JSON %s', (text, title) => {
  expect(titleOf(text, 'json')).toBe(title);
});

it('searches what JSON says and not its keys, whatever the shape of an apostrophe', () => {
  expect(forSearch(wordsOf('{"note":"J\\u00fcrgen’s"}', 'json')).trim()).toBe(forSearch("Jürgen's"));
  const long = JSON.stringify({ text: 'a\n'.repeat(300_000) });
  expect(wordsOf(long, 'json').trim()).toHaveLength(599_999);
});

it('searches without regard to case, accents or width', () => {
  expect(['CRÈME', 'cre\u0300me', 'ｃｒｅｍｅ'].map(forSearch)).toEqual(['creme', 'creme', 'creme']);
});
