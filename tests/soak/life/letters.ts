// A second person, with a wallet of their own, to whom the user's devices queue encrypted letters.
import assert from 'node:assert/strict';
import { RecordsQuery } from '@tbd54566975/dwn-sdk-js';
import { bytesOf } from '../../../lib/protocols/dwn/sdk/content-ids.ts';
import { askServer } from './backups.ts';
import { callFrom, connect } from './sites.ts';

// Only a site on loopback may reach another person's server there.
const SITE = 'http://127.0.0.1:1';
const LETTER = { protocol: 'https://letters.test/protocol', protocolPath: 'letter' };
const protocolDefinition = {
  protocol: LETTER.protocol,
  published: true,
  types: { letter: {} },
  structure: { letter: { $actions: [{ who: 'anyone', can: ['create'] }] } },
};
const ASKING = { permissionRequests: [{ protocolDefinition }] };

export function letters(life, setUpWallet) {
  const typed = new Set();
  /** Those that a wallet has promised to deliver. */
  let promised = [];
  let friend;

  async function meetFriend() {
    const { device, did } = await setUpWallet(life.random.pick(life.world.servers));
    life.devices.splice(life.devices.indexOf(device), 1);
    await connect(device, did, SITE, ASKING);
    await device.page('sync.now');
    friend = { device, did, server: (await device.page('identity.active')).servers[0] };
  }

  async function sendLetter(device) {
    const text = life.fresh('a secret letter');
    life.tell(text);
    typed.add(text);
    await connect(device, life.firstDid, SITE, ASKING);
    await device.inside(async ({ site, replica }) => {
      const messageParams = { ...LETTER, recipient: friend.did, dataFormat: 'text/plain' };
      const readData = async () => new TextEncoder().encode(text);
      const request = { messageParams, encrypt: { for: [friend.did] } };
      const { message } = await site('dwn.records.write', request, callFrom(SITE, { readData }));
      const [{ data }] = await replica.find(life.firstDid, { recordId: message.recordId });
      const call = callFrom(SITE, { readData: async () => data });
      const { status, queued } = await site(
        'dwn.records.queue',
        { target: friend.did, rawMessage: message },
        call,
      );
      assert.equal(status.code, 202, status.detail);
      promised.push({ text, device, recordId: message.recordId });
      life.count(queued ? 'lettersQueued' : 'lettersSentAtOnce');
    });
  }

  const undeliveredOn = (device) => device.page('sharing.undelivered', { did: life.firstDid });

  /** The outbox is the device's own, and Records lists what is still in it. */
  async function beforeLoss(device) {
    const listed = friend ? (await undeliveredOn(device)).map(({ recordId }) => recordId) : [];
    promised = promised.filter((letter) => letter.device !== device || !listed.includes(letter.recordId));
  }

  async function checkEnd(devices) {
    if (!friend) return;
    const { device, did, server } = friend;
    await device.wake();
    const read = await device.inside(async ({ replica, encryption }) => {
      const open = async ({ message, data }) =>
        String(Buffer.from(await bytesOf(await encryption.decrypt(did, message, data))));
      return Promise.all((await replica.find(did, LETTER)).map(open));
    });
    for (const { text } of promised) assert.ok(read.includes(text), `The friend lacks ${text}.`);
    assert.equal(new Set(read).size, read.length, `A letter came twice: ${read}`);
    assert.ok(
      read.every((text) => typed.has(text)),
      `A letter came garbled: ${read}`,
    );

    const { servers } = (await devices[0].page('identity.list')).find((own) => own.did === life.firstDid);
    for (const asker of [[device, did, server], ...servers.map((own) => [devices[0], life.firstDid, own])]) {
      for (const { encodedData } of await askServer(...asker, RecordsQuery, { filter: LETTER }))
        assert.ok(
          !Buffer.from(encodedData, 'base64url').includes('secret'),
          `${asker[2]} can read a letter.`,
        );
    }
  }

  return { meetFriend, steps: { sendLetter }, beforeLoss, checkEnd };
}
