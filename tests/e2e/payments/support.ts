import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { launch, startSandbox } from 'bearer-wallet/testing';
import { askForQuote, confirmQuote } from '../../../sdk/testing/payments.ts';
import { test } from '../../support/e2e.ts';

export const DIALECTS = ['legacy', 'final'];
export const IBAN = 'DE89370400440532013000';
/** What each provider charges for euros paid from the balance. */
export const EURO_FEE = { legacy: 1, final: 0.25 };

/** One wallet and one sandbox for the file. Each test starts with fair providers and no open page. */
export function payingWallet(options = {}) {
  let profileDir;
  const world = {
    pfi: (dialect) => world.sandbox.pfis.find((pfi) => pfi.dialect === dialect),
    balance: (pfi) => Number(pfi.balanceOf(world.wallet.did, 'USD')),
    confirm: (page) => confirmQuote(page, world.wallet.password),

    /** Opens a dashboard and asks for a quote in euros. */
    async ask(pfi, amount, holder = 'Ada Okafor') {
      const page = await world.wallet.dashboard();
      const fields = { 'Account holder': holder, IBAN };
      const id = await askForQuote(page, { pfiDid: pfi.did, amount, payoutCurrency: 'EUR', fields });
      return { page, id };
    },

    async restartBrowser() {
      await world.wallet?.close();
      world.wallet = await launch({ sandbox: world.sandbox, profileDir, ...options });
    },
  };
  test.beforeAll(async () => {
    profileDir = await mkdtemp(join(tmpdir(), 'bearer-payments-'));
    world.sandbox = await startSandbox();
    await world.restartBrowser();
  });
  test.afterEach(async () => {
    for (const pfi of world.sandbox.pfis) pfi.act();
    for (const page of world.wallet.context.pages().slice(1)) await page.close();
  });
  test.afterAll(async () => {
    await world.wallet?.close();
    await world.sandbox?.stop();
    await rm(profileDir, { recursive: true, force: true, maxRetries: 5 });
  });
  return world;
}

/** Every copy of such a message that reached the provider. */
export const received = (pfi, id, kind) =>
  pfi.received.filter(({ metadata }) => metadata.exchangeId === id && metadata.kind === kind);

export const payButton = (page) => page.getByRole('button', { name: /^Pay \$/ });

export const expectStage = (page, label) => expect(page.getByText(label, { exact: true })).toBeVisible();

export async function download(page, button) {
  const [file] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: button }).click(),
  ]);
  return readFile(await file.path(), 'utf8');
}

/** A promise that is resolved from outside. */
export function signal() {
  let give;
  const given = new Promise((resolve) => {
    give = resolve;
  });
  return { give, given };
}
