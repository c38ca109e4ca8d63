import type { Subscription, Web5Error } from '../../lib/provider/types.ts';
import { addNote, createNoteList } from './note-list.ts';
import { connectOptions, noteFilter } from './notes-protocol.ts';
import { attempt, find, onSubmit, withWallet } from './page.ts';

const OBSTACLES = {
  locked: { text: 'Your wallet is locked.', action: 'Unlock wallet' },
  mayNotList: {
    text: 'This app may not list your notes. They are still in your wallet.',
    action: 'Ask for access',
  },
  mayNotWatch: {
    text: 'This app may not watch your notes, so the list can be out of date.',
    action: 'Ask for access',
  },
  failed: { text: 'Your notes could not be loaded.', action: 'Try again' },
};

function showObstacle(name?: keyof typeof OBSTACLES): void {
  find('#obstacle').hidden = !name;
  find('#notes').hidden = name === 'mayNotList';
  if (!name) return;
  find('#obstacle span').textContent = OBSTACLES[name].text;
  find('#resume').textContent = OBSTACLES[name].action;
  if (name !== 'mayNotWatch') find('#empty').hidden = true;
}

function showConnection(did: string | undefined): void {
  find('#welcome').hidden = did !== undefined;
  find('#notebook').hidden = did === undefined;
  find('#disconnect').hidden = did === undefined;
  find('#did').textContent = did ?? '';
  if (did === undefined) showObstacle();
}

withWallet(async (web5) => {
  const refresh = createNoteList(web5);
  let subscription: Subscription | undefined;
  let lastLoad = Promise.resolve();

  async function loadNotes(): Promise<void> {
    const connected = await web5.connect({ silent: true });
    showConnection(connected?.did);
    await subscription?.close();
    subscription = undefined;
    if (!connected) return;
    const grant = (await web5.permissions.list()).find(({ protocol }) => protocol === noteFilter.protocol);
    if (!grant?.permissions.includes('query')) return showObstacle('mayNotList');
    if (grant.permissions.includes('subscribe')) {
      const subscriptionHandler = (): void => void attempt(refresh);
      ({ subscription } = await web5.dwn.records.subscribe({
        message: { filter: noteFilter },
        subscriptionHandler,
      }));
    }
    await refresh();
    showObstacle(subscription ? undefined : 'mayNotWatch');
  }

  /** One load at a time, so that no subscription is left open. A failure always leaves a way on. */
  function load(): Promise<void> {
    lastLoad = lastLoad.then(() =>
      attempt(() =>
        loadNotes().catch((error: Web5Error) => {
          const isLocked = error.code === 'locked' || error.code === 'rejected';
          showObstacle(isLocked ? 'locked' : 'failed');
          if (!isLocked) throw error;
        }),
      ),
    );
    return lastLoad;
  }

  const connect = (): Promise<void> =>
    attempt(async () => {
      await web5.connect(connectOptions).finally(() => {
        find('#pairing').hidden = true;
      });
      await load();
    });

  web5.addEventListener('open', ({ detail }) => {
    find('#pin').textContent = detail.pin;
    find('#pairing').hidden = false;
  });
  web5.addEventListener('disconnect', () => showConnection(undefined));
  web5.addEventListener('lock', () => showObstacle('locked'));
  web5.addEventListener('unlock', load);
  web5.addEventListener('permissionschange', load);

  find('#connect').onclick = connect;
  find('#resume').onclick = connect;
  find('#disconnect').onclick = () => attempt(() => web5.disconnect());

  const composer = find<HTMLFormElement>('#composer');
  onSubmit(composer, async (text) => {
    await addNote(web5, text);
    composer.reset();
    if (!subscription) await load();
  });

  await load();
});
