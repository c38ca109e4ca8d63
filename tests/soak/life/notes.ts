// An app's notes: written through the methods that sites call, and deleted and settled on the wallet's screens.
import assert from 'node:assert/strict';
import { RecordsQuery } from '@tbd54566975/dwn-sdk-js';
import { bytesOf } from '../../../lib/protocols/dwn/sdk/content-ids.ts';
import { checkOutcome } from '../outcome.ts';
import { askServer } from './backups.ts';
import { callFrom, connect } from './sites.ts';

const NOTE = { schema: 'https://notes.test/note', dataFormat: 'text/plain' };
const ASKING = { permissionRequests: [{ schema: NOTE.schema, permissions: ['read', 'write', 'query'] }] };

/** A site is connected to one identity, so each identity has a site of its own. */
const originFor = (did) => `https://notes-${Buffer.from(did.slice(-12)).toString('hex')}.test`;

const notesOn = (device, did) =>
  device.inside(async ({ replica }) => {
    const read = async ({ message, data }) => ({
      id: message.recordId,
      time: message.descriptor.messageTimestamp,
      dateCreated: message.descriptor.dateCreated,
      text: String(Buffer.from(await bytesOf(data))),
    });
    return Promise.all((await replica.find(did, { schema: NOTE.schema })).map(read));
  });

const conflictsOn = async (device, kind) => (await device.page('sync.conflicts', { kind, page: 0 })).entries;
const textsOf = (conflicts) => conflicts.map(({ lostText }) => lostText);

async function textsOnServer(device, did, server) {
  const texts = {};
  const filter = { schema: NOTE.schema };
  for (const { recordId, encodedData } of await askServer(device, did, server, RecordsQuery, { filter })) {
    const text = String(Buffer.from(encodedData, 'base64url'));
    texts[recordId] = recordId in texts ? `${texts[recordId]} beside ${text}` : text;
  }
  return texts;
}

export function notes(life) {
  const { random } = life;
  const [writes, deletes, typed, discarded] = [[], [], new Set(), []];
  /** What a device showed under Conflicts when it was given up. */
  const lastShown = new Map();

  /** Mostly the oldest note of the first identity, so that devices collide. */
  async function choose(device) {
    const all = await device.page('identity.list');
    const { did } = random() < 0.7 ? all[0] : random.pick(all);
    const held = (await notesOn(device, did)).sort((a, b) => a.dateCreated.localeCompare(b.dateCreated));
    return { did, note: held[Math.floor(random() ** 2 * held.length)] };
  }

  async function save(device, did, note) {
    const text = life.fresh('text');
    life.tell(`${text} ${note ? `over ${note.text}` : 'as a new note'}, in ${life.nameOf(did)}`);
    typed.add(text);
    const record = ({ id, time }) => writes.push({ did, id, time, text, base: note?.text, device });
    life.ifInterrupted(async () => {
      const stored = (await notesOn(device, did)).find((each) => each.text === text);
      if (stored) record(stored);
    });
    await connect(device, did, originFor(did), ASKING);
    const messageParams = { ...NOTE, recordId: note?.id, dateCreated: note?.dateCreated };
    const readData = async () => new TextEncoder().encode(text);
    const { message, reply } = await device.inside(({ site }) =>
      site('dwn.records.write', { messageParams }, callFrom(originFor(did), { readData })),
    );
    // A pulled change can come between reading a record and changing it.
    if (reply.status.code !== 202) return life.tell(`in vain: ${reply.status.detail}`);
    record({ id: message.recordId, time: message.descriptor.messageTimestamp });
    life.count('writes');
  }

  const write = async (device) => save(device, (await choose(device)).did);

  async function edit(device) {
    const { did, note } = await choose(device);
    await save(device, did, note);
  }

  async function deleteNote(device) {
    const { did, note } = await choose(device);
    if (!note) return save(device, did);
    life.tell(note.text);
    const record = () => deletes.push({ did, id: note.id, base: note.text });
    life.ifInterrupted(async () => (await notesOn(device, did)).some(({ id }) => id === note.id) || record());
    await device.page('record.delete', { did, recordId: note.id, prune: false });
    record();
    life.count('deletes');
  }

  async function discardConflict(device) {
    const [conflict] = await conflictsOn(device, 'lost');
    if (!conflict) return edit(device);
    const { did, cid, lostText: text } = conflict;
    life.tell(text);
    const choice = { did, text };
    discarded.push(choice);
    await device.page('sync.discardConflict', { did, cid });
    choice.isDone = true;
  }

  const shownOn = async (device) =>
    lastShown.get(device) ?? {
      lost: textsOf(await conflictsOn(device, 'lost')),
      replaced: textsOf(await conflictsOn(device, 'replaced')),
    };

  async function checkClaims(device) {
    for (const text of textsOf(await conflictsOn(device, 'lost')))
      assert.ok(typed.has(text), `${device.name} shows a conflict that nobody wrote: ${text}.`);
  }

  async function checkIdentity(devices, { did, servers }) {
    const ofIdentity = (list) => list.filter((change) => change.did === did);
    const wallets = [];
    for (const device of life.everyDevice) {
      const { lost, replaced } = await shownOn(device);
      for (const { text, isDone } of devices.includes(device) ? ofIdentity(discarded) : [])
        assert.ok(
          !(isDone && lost.includes(text)),
          `${device.name} still shows the settled conflict ${text}.`,
        );
      const held = await notesOn(devices.includes(device) ? device : devices[0], did);
      wallets.push({
        texts: () => Object.fromEntries(held.map(({ id, text }) => [id, text])),
        lostTexts: () => [...lost, ...discarded.map(({ text }) => text)],
        replacedTexts: () => replaced,
      });
    }
    await checkOutcome({
      wallets,
      serverTexts: () => Promise.all(servers.map((server) => textsOnServer(devices[0], did, server))),
      writes: ofIdentity(writes).map((each) => ({ ...each, wallet: life.everyDevice.indexOf(each.device) })),
      deletes: ofIdentity(deletes),
      requests: life.requests(),
      wasStoredByServe: life.world.wasStoredByServe,
    });
  }

  return {
    steps: { write, edit, deleteNote, discardConflict },
    checkClaims,
    beforeLoss: async (device) => lastShown.set(device, await shownOn(device)),
    async checkEnd(devices) {
      for (const identity of await devices[0].page('identity.list')) {
        const hasNotes = writes.some(({ did }) => did === identity.did);
        if (hasNotes && !life.removals.has(identity.did)) await checkIdentity(devices, identity);
      }
    },
  };
}
