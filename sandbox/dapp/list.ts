import type { Subscription, Web5Record } from '../../lib/provider/types.ts';
import { createListData, type List } from './list-data.ts';
import { connectOptions, PROTOCOL } from './list-protocol.ts';
import { attempt, find, fromTemplate, onSubmit, withWallet } from './page.ts';

const WAITS = 'Their server is away. Your wallet will deliver it.';

function say(text: string): void {
  Object.assign(find('#news'), { textContent: text, hidden: text === '' });
}

function row(text: string, action?: { label: string; run(): Promise<unknown> }): HTMLElement {
  const element = fromTemplate('row');
  find('p', element).textContent = text;
  const onclick = action && (() => attempt(action.run));
  Object.assign(find('button', element), { hidden: !action, textContent: action?.label, onclick });
  return element;
}

async function itemRow(item: Web5Record): Promise<HTMLElement> {
  // A file starts with its name on a line of its own.
  const text = await item.data.text().catch((error: Error) => error);
  if (text instanceof Error) return row(text.message);
  if (item.dataFormat === 'text/plain') return row(text);
  const name = text.slice(0, text.indexOf('\n'));
  async function run(): Promise<void> {
    const file = (await item.data.blob()).slice(new Blob([name]).size + 1);
    Object.assign(document.createElement('a'), { href: URL.createObjectURL(file), download: name }).click();
  }
  return row(name, { label: 'Download', run });
}

withWallet(async (web5) => {
  async function start(me: string): Promise<void> {
    const data = createListData(web5, me);
    let open: List | undefined;
    let subscription: Subscription | undefined;
    let drawn = Promise.resolve();

    async function draw(): Promise<void> {
      const lists = await data.lists();
      find('#lists').replaceChildren(
        ...lists.map((list) => row(list.title, { label: 'Open', run: () => show(list) })),
      );
      find('#list').hidden = !open;
      if (!open) return;
      const isMine = open.owner === me;
      find('#title').textContent = open.title;
      find('#invite').hidden = !isMine;
      const [items, members] = await Promise.all([data.items(open), data.members(open)]).catch(
        (error: unknown) => {
          find('#list').hidden = true;
          throw error;
        },
      );
      find('#offline').hidden = items.status.code !== 203;
      find('#items').replaceChildren(...(await Promise.all(items.records.map(itemRow))));
      const removal = (member: Web5Record) =>
        isMine ? { label: 'Remove', run: () => member.delete() } : undefined;
      find('#members').replaceChildren(
        ...members.map((member) => row(member.recipient ?? '', removal(member))),
      );
    }

    /** One at a time, so that an older picture never replaces a newer one. */
    function redraw(): Promise<void> {
      drawn = drawn.then(() => attempt(draw));
      return drawn;
    }

    async function show(list: List): Promise<void> {
      open = list;
      await subscription?.close();
      subscription = list.owner === me ? undefined : await data.watch(list, redraw);
      await redraw();
    }

    function onText(id: string, work: (text: string) => Promise<unknown>): void {
      onSubmit(find(id), async (text) => {
        say((await work(text.trim())) ? WAITS : '');
        find<HTMLFormElement>(id).reset();
      });
    }

    onText('#create', data.create);
    onText('#add', async (text) => open && data.add(open, text));
    onText('#invite', async (guest) => open && data.invite(open, guest));
    const chooser = find<HTMLInputElement>('#file');
    chooser.onchange = () =>
      attempt(async () => {
        if (open && chooser.files?.[0]) say((await data.add(open, chooser.files[0])) ? WAITS : '');
        chooser.value = '';
      });
    find('#did').textContent = me;
    find('#welcome').hidden = true;
    await data.watch(undefined, redraw);
    await redraw();
    find('#app').hidden = false;
  }

  web5.addEventListener('open', ({ detail }) =>
    say(`Approve in your wallet if it shows the PIN ${detail.pin}.`),
  );
  web5.addEventListener('disconnect', () => location.reload());
  find('#connect').onclick = () =>
    attempt(async () => {
      const connected = await web5.connect(connectOptions).finally(() => say(''));
      if (connected) await start(connected.did);
    });
  // The notes app has the same origin, so being connected does not mean holding this protocol.

  const connected = await web5.connect({ silent: true });
  const isGranted =
    connected && (await web5.permissions.list()).some(({ protocol }) => protocol === PROTOCOL);
  if (isGranted) await start(connected.did);
  else find('#welcome').hidden = false;
});
