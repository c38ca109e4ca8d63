import { expect, it } from 'vitest';
import { shortNameOf } from '../../../../components/apps/grant-words.ts';

it.each([
  ['https://example.org/protocols/notes/v1', 'notes'],
  ['https://example.org/chat/protocol.json', 'chat'],
  ['https://notes.example/protocol', 'notes.example'],
  ['https://schema.org/Playlist/', 'Playlist'],
  ['urn:example:todo:1.0', 'todo'],
])('calls the records of %s "%s"', (uri, name) => {
  expect(shortNameOf(uri)).toBe(name);
});
