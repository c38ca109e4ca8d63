// The main journey, through the real screens. `bearer-wallet demo` prints it, and a test runs it.
import assert from 'node:assert/strict';
import type { Page } from 'playwright-core';
import { serviceEndpoints } from '../lib/protocols/did/document.ts';
import type { DidDocument } from '../lib/protocols/did/types.ts';
import { launch, type Wallet } from '../sdk/testing/launch.ts';
import { type NotesApp, openNotesApp } from '../sdk/testing/notes-app.ts';
import { makeDemoPayment } from '../sdk/testing/payments.ts';
import type { Sandbox } from '../sdk/testing/sandbox.ts';
import { createPeerResolver } from './peer-resolver.ts';
import { shareAList } from './sharing-journey.ts';

/** Told of each finished step, with the page that shows its outcome. */
export type StepListener = (report: { step: number; summary: string; page: Page }) => Promise<void>;

async function checkIdentity(wallet: Wallet): Promise<Page> {
  assert.equal(wallet.phrase.split(' ').length, 12);
  await wallet.lock();
  await wallet.unlock();
  await wallet.killWorker();
  // Syncing needs the keys, and the server needs the published document.
  await wallet.synced();
  const { didDocument } = await createPeerResolver(wallet.sandbox.didRelayUrl).resolve(wallet.did);
  assert.ok(didDocument, '@web5/dids could not resolve the identity');
  assert.deepEqual(serviceEndpoints(didDocument as DidDocument, 'DecentralizedWebNode'), [
    wallet.sandbox.dwnUrl,
  ]);
  const home = await wallet.dashboard();
  await home
    .getByRole('link', { name: 'Receive' })
    .or(home.getByRole('button', { name: 'Receive' }))
    .waitFor();
  return home;
}

async function connectNotes(wallet: Wallet): Promise<{ notes: NotesApp; pin: string }> {
  const notes = await openNotesApp(wallet.context, wallet.sandbox.dappUrl);
  const pin = await notes.askToConnect();
  const prompt = await wallet.approve();
  assert.match(pin, /^\d{4}$/);
  assert.equal(prompt.pin, pin, 'The prompt and the dapp show different PINs');
  assert.equal(prompt.origin, wallet.sandbox.dappUrl);
  await notes.page.getByLabel('New note').waitFor();
  assert.equal(await notes.page.locator('#did').textContent(), wallet.did);
  return { notes, pin };
}

async function keepNotes(wallet: Wallet, notes: NotesApp): Promise<Page> {
  for (const text of ['Buy milk', 'Call the dentist', 'Water the plants']) await notes.add(text);
  await notes.edit('Buy milk', 'Buy oat milk');
  await notes.remove('Call the dentist');
  const records = await wallet.dashboard('/records');
  for (const text of ['Buy oat milk', 'Water the plants']) await records.getByText(text).waitFor();
  assert.equal(await records.getByText('Call the dentist').count(), 0);
  return records;
}

async function followOnSecondDevice(first: NotesApp, second: Wallet): Promise<Page> {
  const { notes } = await connectNotes(second);
  for (const text of ['Buy oat milk', 'Water the plants']) await notes.note(text).waitFor();
  await first.add('Written on the first device');
  await notes.note('Written on the first device').waitFor();
  await notes.remove('Water the plants');
  await first.note('Water the plants').waitFor({ state: 'detached' });
  assert.equal(await notes.page.getByRole('listitem').count(), 2);
  return notes.page;
}

async function pay(
  { sandbox, password }: Wallet,
  dashboard: Page,
): Promise<{ before: string; after: string }> {
  const pfi = sandbox.pfis.find(({ dialect }) => dialect === 'legacy');
  assert.ok(pfi);
  const balances = await makeDemoPayment(dashboard, { pfi, password });
  assert.notEqual(balances.after, balances.before);
  return balances;
}

export async function runJourney(sandbox: Sandbox, onStep: StepListener): Promise<void> {
  const wallets: Wallet[] = [];
  let step = 0;
  const done = (summary: string, page: Page): Promise<void> => onStep({ step: ++step, summary, page });
  try {
    const wallet = await launch({ sandbox, setupScreens: true });
    wallets.push(wallet);
    await done(`Set up a wallet. @web5/dids resolves ${wallet.did}.`, await checkIdentity(wallet));

    const { notes, pin } = await connectNotes(wallet);
    await done(`Connected the notes app. It and the prompt both showed the PIN ${pin}.`, notes.page);

    await done(
      'Wrote, changed and deleted notes. The Records screen has them.',
      await keepNotes(wallet, notes),
    );

    await wallet.synced();
    const second = await launch({ sandbox, phrase: wallet.phrase, providers: false });
    wallets.push(second);
    assert.equal(second.did, wallet.did);
    const restored = await followOnSecondDevice(notes, second);
    await done(
      'Restored a second profile from the phrase. It has the notes, and changes cross live.',
      restored,
    );

    const dashboard = await wallet.dashboard();
    const { before, after } = await pay(wallet, dashboard);
    await done(`Sent 25 play dollars. The balance went from ${before} to ${after}.`, dashboard);

    await wallets.pop()?.close();
    const friend = await launch({ sandbox, providers: false });
    wallets.push(friend);
    await done(
      'Shared an encrypted list and a file with a second person. Items cross live, both ways.',
      await shareAList(wallet, friend),
    );
  } finally {
    await Promise.all(wallets.map((wallet) => wallet.close()));
  }
}
