// The worker can stop after a call's effect and before its answer. The bridge then sends the call again.
import { describe, expect, it } from 'vitest';
import { ALL, openWallet } from './support.ts';

const protocol = 'https://p.test/notes';
const note = { protocol, protocolPath: 'note' };
const SOON = { interval: 1, timeout: 30_000 };

// ECDSA signatures and ciphertexts differ each time, so the engine alone would not know a second copy.
describe.each(['Ed25519', 'P-256'])('a call that is sent again, signed with %s', (curve) => {
  it('has one effect, and gets the answer that was lost', async () => {
    const wallet = await openWallet({ curve });
    const page = await wallet.site([{ protocol, permissions: ALL }]);
    const { records } = page.web5.dwn;
    const commits = [];
    wallet.replica.onCommit((commit) => commits.push(commit));

    async function twice(call) {
      commits.length = 0;
      const lost = page.loseAnswers();
      const answer = call();
      await expect.poll(() => lost.length, SOON).toBe(1);
      page.reconnect();
      const result = await answer;
      expect(result.status.code).toBe(202);
      expect(commits).toHaveLength(1);
      return result.record;
    }

    for (const message of [note, {}]) {
      for (const encrypt of [false, true]) {
        for (const data of ['small', 'large'.repeat(10_000)]) {
          const record = await twice(() => records.write({ data, message, encrypt }));
          expect(record.id).toBe(commits[0].message.recordId);
          await twice(() => record.update({ data: `${data}!` }));
          await twice(() => record.update({ tags: { n: 1 } }));
          const { record: stored } = await records.read({ message: { filter: { recordId: record.id } } });
          expect(await stored.data.text()).toBe(`${data}!`);
          await twice(() => record.delete());
        }
      }
    }
    const { record } = await records.write({ data: 'later', message: note, store: false });
    await twice(() => record.store());
  });
});

it('keeps equal writes apart', async () => {
  const { dwn } = (await (await openWallet()).site()).web5;
  await Promise.all(Array.from({ length: 20 }, () => dwn.records.write({ data: 'same' })));
  expect((await dwn.records.query({ message: { filter: {} } })).records).toHaveLength(20);
});

it('tells a subscriber once of each change that it missed', async () => {
  const wallet = await openWallet();
  const page = await wallet.site();
  const write = async () =>
    (await wallet.openPage(page.origin).web5.dwn.records.write({ data: 'x' })).record.id;
  const heard = [];
  const subscriptionHandler = ({ id }) => heard.push(id);
  await write();
  await page.web5.dwn.records.subscribe({ message: { filter: {} }, subscriptionHandler });
  const ids = [await write()];
  await expect.poll(() => heard, SOON).toEqual(ids);
  page.loseAnswers();
  ids.push(await write(), await write());
  page.reconnect();
  ids.push(await write());
  await expect.poll(() => heard, SOON).toEqual(ids);
});
