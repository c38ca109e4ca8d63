// The name under which a record is saved. An app may suggest it, but never an ending that a system would run.
import { kindOf, mediaTypeOf } from './content.ts';

type Tags = Record<string, unknown> | undefined;

const OFFICE = 'vnd.openxmlformats-officedocument';
const ENDINGS = new Map([
  ...'png gif webp avif bmp heic heif tiff pdf csv html css xml yaml zip rtf mp4 webm ogg wav flac aac opus jwt'
    .split(' ')
    .map((subtype) => [subtype, subtype] as const),
  ...Object.entries({
    plain: 'txt',
    jpeg: 'jpg',
    markdown: 'md',
    'svg+xml': 'svg',
    calendar: 'ics',
    vcard: 'vcf',
    gzip: 'gz',
    quicktime: 'mov',
    msword: 'doc',
    'epub+zip': 'epub',
    'gpx+xml': 'gpx',
    'audio/mpeg': 'mp3',
    'audio/mp4': 'm4a',
    'video/mpeg': 'mpg',
    [`${OFFICE}.wordprocessingml.document`]: 'docx',
    [`${OFFICE}.spreadsheetml.sheet`]: 'xlsx',
    [`${OFFICE}.presentationml.presentation`]: 'pptx',
    'vnd.oasis.opendocument.text': 'odt',
    'vnd.oasis.opendocument.spreadsheet': 'ods',
  }),
]);
const NAME_TAGS = ['fileName', 'filename', 'name'];
/** Of at most four bytes each, so that the name stays under the 255 bytes that file systems allow. */
const MOST_CHARACTERS = 60;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)$/i;

export const givenNameOf = (tags: Tags): string | undefined =>
  NAME_TAGS.map((tag) => tags?.[tag]).find(
    (name): name is string => typeof name === 'string' && name.trim() !== '',
  );

function endingOf(dataFormat: string): string {
  if (kindOf(dataFormat) === 'json') return 'json';
  const type = mediaTypeOf(dataFormat);
  return ENDINGS.get(type) ?? ENDINGS.get(type.split('/')[1] ?? '') ?? 'bin';
}

export function fileNameOf(recordId: string, dataFormat: string, tags?: Tags): string {
  const words = (givenNameOf(tags) ?? '')
    .normalize('NFKC')
    .replace(/\.\w{1,5}\s*$/, '')
    .replace(/[^\p{L}\p{M}\p{N}_()+,-]+/gu, ' ')
    .replace(/^[\s-]+/, '');
  const name = [...words].slice(0, MOST_CHARACTERS).join('').trim();
  const isUsable = name !== '' && !WINDOWS_DEVICE.test(name);
  return `${isUsable ? name : `record-${recordId.replace(/\W/g, '').slice(-10)}`}.${endingOf(dataFormat)}`;
}
