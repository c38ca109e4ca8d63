// Kills a server at random moments while four clients change records, and looks at what it kept.
import { setTimeout as sleep } from 'node:timers/promises';
import { cidOf } from '../../../../lib/protocols/dwn/sdk/content-ids.ts';
import { actor, createClock, dataOf, messagesBy, send, sendAccepted } from '../../../support/dwn-messages.ts';
import { createDice } from '../differential/dice.ts';

const CLIENTS = 4;
const RECORDS_IN_USE = 5;
const LONGEST_LIFE = 250;
const SIZES = [100, 100, 1000, 40_000, 700_000];

const isDelete = (change) => change?.message.descriptor.method === 'Delete';

/** Whether a read shows the record as this change left it. Without a change, the record must not exist. */
function shows(reply, change) {
  if (!change || isDelete(change)) return reply.status.code === 404;
  return (
    reply.status.code === 200 &&
    cidOf(reply.entry.recordsWrite) === cidOf(change.message) &&
    reply.data.equals(dataOf(change.label, change.message.descriptor.dataSize))
  );
}

/** `start` resolves a running server with `url` and a `stop` that kills it, always on the same store. */
export async function runKills({ start, kills, seed }) {
  const dice = createDice(seed);
  const owner = actor(`kills ${seed}`);
  const by = messagesBy(owner, createClock());
  const inUse = Array.from({ length: CLIENTS }, () => []);
  const records = [];
  const outcome = { acknowledged: 0, cutOff: 0, records: 0, damaged: [] };
  let labels = 0;

  async function nextChange({ acknowledged }) {
    if (acknowledged && dice.chance(0.1)) return by.remove(acknowledged);
    if (acknowledged && dice.chance(0.2)) {
      return {
        ...(await by.edit(acknowledged, undefined, { tags: { turn: ++labels } })),
        label: acknowledged.label,
      };
    }
    const label = `v${++labels}`;
    const data = dataOf(label, dice.pick(SIZES));
    return { ...(await (acknowledged ? by.edit(acknowledged, data) : by.write(data))), label };
  }

  async function changeUntilKilled(url, own, touched, onAcknowledged) {
    for (;;) {
      const slot = dice.below(RECORDS_IN_USE);
      if (!own[slot] || own[slot].isDamaged || isDelete(own[slot].acknowledged)) {
        own[slot] = {};
        records.push(own[slot]);
      }
      const record = own[slot];
      const change = await nextChange(record);
      if (!record.acknowledged) record.id = change.message.recordId;
      record.pending = { message: change.message, label: change.label };
      touched.add(record);
      const reply = await send(url, owner.did, change).catch(() => undefined);
      if (!reply) return outcome.cutOff++;
      if (reply.status.code === 202) {
        [record.acknowledged, record.pending] = [record.pending, undefined];
        outcome.acknowledged++;
      } else markDamaged(record, `a change was answered with ${JSON.stringify(reply)}`);
      onAcknowledged();
    }
  }

  function markDamaged(record, problem) {
    record.isDamaged = true;
    outcome.damaged.push(`${record.id}: ${problem}`);
  }

  /** A change that was cut off may have been stored or not, but only as a whole. */
  async function check(url, some) {
    const log = new Set((await sendAccepted(url, owner.did, await by.log())).entries);
    for (const record of some) {
      if (record.isDamaged) continue;
      const reply = await send(url, owner.did, await by.read(record.id));
      const { pending } = record;
      if (pending && shows(reply, pending)) record.acknowledged = pending;
      record.pending = undefined;
      if (!shows(reply, record.acknowledged)) {
        markDamaged(record, `a read gives neither version, with ${JSON.stringify(reply.status)}`);
      } else if (record.acknowledged && !log.has(cidOf(record.acknowledged.message))) {
        markDamaged(record, 'the log lacks it');
      } else if (pending && pending !== record.acknowledged && log.has(cidOf(pending.message))) {
        markDamaged(record, 'the log names a change that was not stored');
      }
    }
  }

  let server = await start();
  try {
    for (let kill = 0; kill < kills; kill++) {
      const touched = new Set();
      let clients = [];
      await new Promise((resolve, reject) => {
        clients = inUse.map((own) => changeUntilKilled(server.url, own, touched, resolve));
        Promise.all(clients).then(() => reject(new Error('The server answered nothing.')), reject);
      });
      await sleep(dice.below(LONGEST_LIFE));
      await server.stop();
      await Promise.all(clients);
      server = await start();
      await check(server.url, touched);
    }
    await check(server.url, records);
  } finally {
    await server.stop();
  }
  return { ...outcome, records: records.length };
}
