import type { StatusResult, Subscription, Web5Provider, Web5Record } from '../../lib/provider/types.ts';
import { connectOptions, noteFilter, noteMessage } from './notes-protocol.ts';
import { attempt, find, fromTemplate, onSubmit, withWallet } from './page.ts';

function succeeded<Result extends StatusResult>(result: Result): Result {
  if (result.status.code >= 300) throw new Error(`The wallet answered: ${result.status.detail}`);
  return result;
}

async function noteCard(record: Web5Record): Promise<HTMLElement> {
  const { text } = await record.data.json<{ text: string }>();
  const card = fromTemplate('note');
  const [shown, editor] = [find('p', card), find('form', card)];
  const input = find<HTMLTextAreaElement>('textarea', editor);
  const setEditing = (editing: boolean): void => {
    shown.hidden = editing;
    editor.hidden = !editing;
    if (editing) input.focus();
  };
  shown.textContent = text;
  input.value = text;
  find('time', card).textContent = new Date(record.dateModified).toLocaleString(undefined, {
    dateStyle: 'short',
    timeStyle: 'short',
  });
  find('.edit', card).onclick = () => setEditing(Boolean(editor.hidden));
  find('.delete', card).onclick = () => attempt(async () => succeeded(await record.delete()));
  onSubmit(editor, async (edited) => {
    succeeded(await record.update({ data: { text: edited } }));
    setEditing(false);
  });
  return card;
}

/** Gives the function that brings the list up to date. Unchanged cards stay, with whatever is typed in them. */
function createNoteList(web5: Web5Provider): () => Promise<void> {
  let cards = new Map<string, HTMLElement>();
  let latestLoad = 0;
  return async () => {
    const load = ++latestLoad;
    const query = { message: { filter: noteFilter, dateSort: 'createdDescending' as const } };
    const { records } = succeeded(await web5.dwn.records.query(query));
    const loaded = await Promise.all(
      records.map(async (record): Promise<[string, HTMLElement]> => {
        const version = `${record.id} ${record.dateModified}`;
        return [version, cards.get(version) ?? (await noteCard(record))];
      }),
    );
    if (load !== latestLoad) return;
    cards = new Map(loaded);
    find('#notes').replaceChildren(...cards.values());
    find('#empty').hidden = cards.size > 0;
  };
}

function showConnection(did: string | undefined): void {
  find('#welcome').hidden = did !== undefined;
  find('#notebook').hidden = did === undefined;
  find('#disconnect').hidden = did === undefined;
  find('#did').textContent = did ?? '';
}

withWallet(async (web5) => {
  const refresh = createNoteList(web5);
  let subscription: Subscription | undefined;

  async function enter(did: string): Promise<void> {
    await subscription?.close();
    const subscriptionHandler = (): void => void attempt(refresh);
    ({ subscription } = await web5.dwn.records.subscribe({
      message: { filter: noteFilter },
      subscriptionHandler,
    }));
    showConnection(did);
    await refresh();
  }

  web5.addEventListener('open', ({ detail }) => {
    find('#pin').textContent = detail.pin;
    find('#pairing').hidden = false;
  });
  web5.addEventListener('disconnect', () => showConnection(undefined));

  find('#connect').onclick = () =>
    attempt(async () => {
      const { did } = await web5.connect(connectOptions).finally(() => {
        find('#pairing').hidden = true;
      });
      await enter(did);
    });
  find('#disconnect').onclick = () => attempt(() => web5.disconnect());

  const composer = find<HTMLFormElement>('#composer');
  onSubmit(composer, async (text) => {
    succeeded(await web5.dwn.records.create({ data: { text }, message: noteMessage }));
    composer.reset();
  });

  const connected = await web5.connect({ ...connectOptions, silent: true });
  if (connected) await enter(connected.did);
  else showConnection(undefined);
});
