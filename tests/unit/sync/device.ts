import {
  Message,
  MessagesQuery,
  ProtocolsConfigure,
  RecordsDelete,
  RecordsQuery,
  RecordsWrite,
} from '@tbd54566975/dwn-sdk-js';
import { WebSocket } from 'ws';
import { createIdentities } from '../../../lib/features/identities/identities.ts';
import { createWalletResolver } from '../../../lib/features/identities/wallet-resolver.ts';
import { createPrivateRecords } from '../../../lib/features/replica/private-records.ts';
import { createRecordEncryption } from '../../../lib/features/replica/record-encryption.ts';
import { createReplica } from '../../../lib/features/replica/replica.ts';
import { createSync } from '../../../lib/features/sync/sync.ts';
import { TIMINGS } from '../../../lib/features/sync/timings.ts';
import { createVault } from '../../../lib/features/vault/vault.ts';
import { bytesOf } from '../../../lib/protocols/dwn/sdk/content-ids.ts';
import { createDwnClient } from '../../../lib/protocols/dwn/wire/dwn-client.ts';
import { baseServices } from '../../support/base-services.ts';
import { memoryPlatform } from '../../support/platform.ts';
import { adoptSharedJwk } from '../../support/shared-identity.ts';
import { setUpVault } from '../vault/support.ts';

// Node 20 has none.
globalThis.WebSocket ??= WebSocket;

export const NOTES = {
  protocol: 'https://sync.example/notes',
  published: true,
  types: { note: {}, comment: {} },
  structure: { note: { comment: {} } },
};

const QUICK_RETRIES = { firstRetry: 50, longestRetry: 400, quiet: 0 };

function startWorker({ name, session, timings }) {
  const base = baseServices({ name, platform: memoryPlatform({ session }) });
  const keys = { ...base, vault: createVault(base), resolver: createWalletResolver(base) };
  const dids = { ...keys, identities: createIdentities(keys) };
  const node = {
    ...dids,
    replica: createReplica(dids),
    encryption: createRecordEncryption(dids),
    dwnClient: createDwnClient(dids.tasks.signal, timings),
  };
  return { ...node, sync: createSync({ ...node, privateRecords: createPrivateRecords(node) }, timings) };
}

/**
 * A wallet's services up to sync, with one identity. Devices with the same phrase share it. A did:jwk has no
 * document to name its servers, so each device can reach them through proxies of its own.
 */
export async function startDevice({ relayUrl, servers, phrase, method = 'jwk', timings = {}, skew = 0 }) {
  const setup = { name: crypto.randomUUID(), timings: { ...TIMINGS, ...QUICK_RETRIES, ...timings } };
  const device = startWorker(setup);
  await device.resolver.relays.set([relayUrl]);
  device.phrase = await setUpVault(device, phrase);
  const { did } = await (method === 'jwk'
    ? adoptSharedJwk(device, 'Alice', servers)
    : device.identities.create({ name: 'Alice', method, servers }));
  const signer = await device.identities.signer(did);
  const problemLogs = [device.problems];
  let lastTime = 0;

  /** This device's clock, or just after the version that is being replaced. */
  function timestamp(previous) {
    lastTime = Math.max(Date.now() + skew, lastTime + 1);
    const time = Math.max(lastTime, previous ? Date.parse(previous.descriptor.messageTimestamp) + 1 : 0);
    return new Date(time).toISOString().replace('Z', '000Z');
  }

  async function store({ message }, data) {
    const { status } = await device.replica.process(did, { message, data });
    if (status.code !== 202) throw Object.assign(new Error(`${status.code} ${status.detail}`), { status });
    return message;
  }

  const encode = (content) => (typeof content === 'string' ? new TextEncoder().encode(content) : content);
  const newest = async (recordId) => (await device.replica.latest(did, recordId)).message;

  /** Everything of one kind under Conflicts, the latest first. */
  async function kept(kind, page = 0) {
    const { entries, pages } = await device.sync.conflicts.list(kind, page);
    return page + 1 < pages ? [...entries, ...(await kept(kind, page + 1))] : entries;
  }
  const keptTexts = async (kind) => (await kept(kind)).map(({ lostText }) => lostText).sort();

  return Object.assign(device, {
    did,
    signer,

    install: async (definition = NOTES) => store(await ProtocolsConfigure.create({ definition, signer })),

    async write(content, options = {}) {
      const [data, time] = [encode(content), timestamp()];
      const dates = { dateCreated: time, messageTimestamp: time };
      return store(
        await RecordsWrite.create({ data, dataFormat: 'text/plain', signer, ...dates, ...options }),
        data,
      );
    },

    /** Without content, the edit keeps the data. */
    async edit({ recordId }, content, options = {}) {
      const [data, previous] = [encode(content), await newest(recordId)];
      const { initialWrite } = await device.replica.latest(did, recordId);
      const recordsWriteMessage = previous.descriptor.method === 'Write' ? previous : initialWrite;
      const messageTimestamp = timestamp(previous);
      return store(
        await RecordsWrite.createFrom({ recordsWriteMessage, data, signer, messageTimestamp, ...options }),
        data,
      );
    },

    async remove({ recordId }, options = {}) {
      const messageTimestamp = timestamp(await newest(recordId));
      return store(await RecordsDelete.create({ recordId, signer, messageTimestamp, ...options }));
    },

    /** The text of every record, by its id. */
    async texts() {
      const records = await device.replica.find(did, { dataFormat: 'text/plain' });
      const entry = async ({ message, data }) => [
        message.recordId,
        new TextDecoder().decode(await bytesOf(data)),
      ];
      return Object.fromEntries(await Promise.all(records.map(entry)));
    },

    /** The CIDs that a server holds, asked of it directly. */
    async cidsOn(server) {
      const { message } = await MessagesQuery.create({ signer });
      return (await device.dwnClient.send(server, did, { message })).entries.sort();
    },

    /** Like `texts`, of a server. If it serves several versions of one record, their texts are joined. */
    async textsOn(server) {
      const { message } = await RecordsQuery.create({ signer, filter: { dataFormat: 'text/plain' } });
      const { entries } = await device.dwnClient.send(server, did, { message });
      const texts = {};
      for (const { recordId, encodedData } of entries) {
        const text = String(Buffer.from(encodedData, 'base64url'));
        texts[recordId] = recordId in texts ? `${texts[recordId]} beside ${text}` : text;
      }
      return texts;
    },

    stateOf: async (message) => (await device.sync.statesOf(did, [await Message.getCid(message)]))[0],
    /** The unexpected errors of all its workers. */
    loggedProblems: async () => (await Promise.all(problemLogs.map((log) => log.list()))).flat(),
    kept,
    lostTexts: () => keptTexts('lost'),
    replacedTexts: () => keptTexts('replaced'),

    /** Whatever was under way is cut off, and only the database and the session store remain. */
    restartWorker() {
      device.stopTasks();
      device.sync.stop();
      device.db.close();
      Object.assign(device, startWorker({ ...setup, session: device.platform.session }));
      problemLogs.push(device.problems);
    },

    async stop() {
      device.stopTasks();
      device.sync.stop();
      await device.db.delete();
    },
  });
}
