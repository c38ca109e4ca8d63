import type { StatusResult, Web5Provider, Web5Record } from '../../lib/provider/types.ts';
import { noteFilter, noteMessage } from './notes-protocol.ts';
import { attempt, find, fromTemplate, onSubmit } from './page.ts';

export function succeeded<Result extends StatusResult>(result: Result): Result {
  if (result.status.code >= 300) throw new Error(`The wallet answered: ${result.status.detail}`);
  return result;
}

export async function addNote(web5: Web5Provider, text: string): Promise<void> {
  succeeded(await web5.dwn.records.create({ data: { text }, message: noteMessage }));
}

interface Note {
  record: Web5Record;
  text: string;
}

/** A card lasts as long as its note or its draft, so that no change from elsewhere takes the draft away. */
function createCard(web5: Web5Provider) {
  const element = fromTemplate('note');
  const [shown, editor, warning] = [find('p', element), find('form', element), find('small', element)];
  const input = find<HTMLTextAreaElement>('textarea', editor);
  let note: Note | undefined;

  function setEditing(editing: boolean): void {
    shown.hidden = editing;
    editor.hidden = !editing;
    warning.textContent = '';
    input.value = note?.text ?? '';
    if (editing) input.focus();
    else if (!note) element.remove();
  }

  find('.edit', element).onclick = () => setEditing(Boolean(editor.hidden));
  find('.delete', element).onclick = () =>
    attempt(async () => {
      if (note) succeeded(await note.record.delete());
      setEditing(false);
    });
  onSubmit(editor, async (text) => {
    if (note) succeeded(await note.record.update({ data: { text } }));
    else await addNote(web5, text);
    setEditing(false);
  });

  return {
    element,
    /** Without a note, it was deleted. */
    show(next?: Note): void {
      if (!next) {
        warning.textContent = 'This note was deleted elsewhere. Saving keeps your text as a new note.';
        if (editor.hidden) element.remove();
      } else {
        if (!editor.hidden && next.text !== note?.text && next.text !== input.value) {
          warning.textContent = `This note was changed elsewhere to “${next.text}”. Saving replaces that.`;
        }
        shown.textContent = next.text;
        find('time', element).textContent = new Date(next.record.dateModified).toLocaleString(undefined, {
          dateStyle: 'short',
          timeStyle: 'short',
        });
      }
      note = next;
    },
  };
}

/** Gives the function that brings the list up to date. */
export function createNoteList(web5: Web5Provider): () => Promise<void> {
  const cards = new Map<string, ReturnType<typeof createCard>>();
  const list = find('#notes');
  let latestLoad = 0;
  return async () => {
    const load = ++latestLoad;
    const query = { message: { filter: noteFilter, dateSort: 'createdDescending' as const } };
    const { records } = succeeded(await web5.dwn.records.query(query));
    const notes = await Promise.all(
      records.map(async (record) => ({ record, text: (await record.data.json<{ text: string }>()).text })),
    );
    if (load !== latestLoad) return;
    const ids = new Set(records.map(({ id }) => id));
    for (const [id, card] of cards) {
      if (ids.has(id)) continue;
      card.show(undefined);
      cards.delete(id);
    }
    // Cards that are in the list stay where they are, since moving one would take the focus out of it.
    let previous: HTMLElement | undefined;
    for (const note of notes) {
      const card = cards.get(note.record.id) ?? createCard(web5);
      cards.set(note.record.id, card);
      card.show(note);
      if (!card.element.isConnected)
        list.insertBefore(card.element, previous ? previous.nextSibling : list.firstChild);
      previous = card.element;
    }
    find('#empty').hidden = notes.length > 0;
  };
}
