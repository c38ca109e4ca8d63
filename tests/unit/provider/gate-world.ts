// The world of the gate's property test: a wallet full of records, a stranger with a server, and spies.

import { PermissionsProtocol, RecordsWrite } from '@tbd54566975/dwn-sdk-js';
import { fromBase64Url, utf8Bytes, utf8Text } from '../../../lib/base/bytes.ts';
import { WalletError } from '../../../lib/base/errors.ts';
import { installProtocols } from '../../../lib/features/apps/permissions/protocols.ts';
import { WALLET_PROTOCOL } from '../../../lib/protocols/dwn/reserved-protocols.ts';
import { definitionOf, openWallet } from './support.ts';

export const SITE = 'https://site.test';
const NEIGHBOUR = 'https://neighbour.test';
export const PROTOCOLS = ['https://p.test/a', 'https://p.test/ab', WALLET_PROTOCOL, PermissionsProtocol.uri];
export const SCHEMAS = ['https://s.test/a', 'https://s.test/b'];

const [A, B] = PROTOCOLS;
const PLACES = [
  { protocol: A, protocolPath: 'note' },
  { protocol: A, protocolPath: 'note', schema: SCHEMAS[0], published: true },
  { protocol: B, protocolPath: 'note', schema: SCHEMAS[0] },
  { protocol: WALLET_PROTOCOL, protocolPath: 'note' },
  { schema: SCHEMAS[0] },
  { schema: SCHEMAS[1] },
  {},
];

export const payloadOf = (jws) => JSON.parse(utf8Text(fromBase64Url(jws.payload)));

export async function createWorld() {
  const signed = [];
  const sent = [];
  const prompts = [];
  let stranger;

  // Every server is another tenant of the real replica, so it answers as the engine does.
  const replace = ({ identities, resolver, replica }) => ({
    identities: {
      get: async (did) => ({ ...(await identities.get(did)), servers: ['https://own.test'] }),
      async signer(did) {
        const signer = await identities.signer(did);
        const sign = (input) => {
          signed.push({ did, ...payloadOf({ payload: utf8Text(input).split('.')[1] }) });
          return signer.sign(input);
        };
        return { ...signer, sign };
      },
    },
    resolver: {
      async resolve(did, options) {
        const result = await resolver.resolve(did, options);
        const service = [
          { id: '#dwn', type: 'DecentralizedWebNode', serviceEndpoint: 'https://theirs.test' },
        ];
        return did === stranger.did ? { ...result, didDocument: { ...result.didDocument, service } } : result;
      },
    },
    dwnClient: {
      send(_server, target, entry) {
        sent.push({ target, ...entry });
        const isChange = /Write|Delete|Configure/.test(entry.message.descriptor.method);
        return isChange ? { status: { code: 202, detail: 'Accepted' } } : replica.process(target, entry);
      },
      async subscribe(_server, target, message) {
        sent.push({ target, message });
        return { status: { code: 200, detail: 'OK' }, close() {} };
      },
    },
    prompts: {
      async ask(_call, kind) {
        prompts.push(kind.name);
        throw new WalletError('rejected', 'The user said no.');
      },
    },
  });

  const wallet = await openWallet({ replace });
  const { identities, replica } = wallet;
  const me = { did: wallet.did, signer: await identities.signer(wallet.did) };
  const { did } = await identities.create({ name: 'Stranger', method: 'jwk' });
  stranger = { did, signer: await identities.signer(did) };
  for (const owner of [me, stranger]) {
    await installProtocols(wallet, owner.did, [A, B, WALLET_PROTOCOL].map(definitionOf));
  }

  /** What the test knows of every record: where it lies, which site wrote it, and its secret text. */
  const records = new Map();
  const remember = (message, more) => {
    const { protocol, schema } = message.descriptor;
    const record = { id: message.recordId, protocol, schema, message, ...more };
    records.set(record.id, record);
    return record;
  };

  async function plant(owner, place) {
    const secret = `secret-${crypto.randomUUID()}`;
    const data = utf8Bytes(secret);
    const { message } = await RecordsWrite.create({
      ...place,
      data,
      dataFormat: 'text/plain',
      signer: owner.signer,
    });
    const { status } = await replica.process(owner.did, { message, data });
    if (status.code !== 202) throw new Error(status.detail);
    return remember(message, { secret, owner: owner.did });
  }

  async function plantThrough(origin, message) {
    await wallet.grant(origin, []);
    const secret = `secret-${crypto.randomUUID()}`;
    const { record } = await wallet.openPage(origin).web5.dwn.records.write({ data: secret, message });
    return remember(record.rawMessage, { secret, owner: me.did, writer: origin });
  }

  const sitesTags = (await plantThrough(SITE, {})).message.descriptor.tags;
  const planters = [
    ...PLACES.map((place) => () => plant(me, place)),
    ...PLACES.map((place) => () => plant(stranger, { ...place, recipient: me.did })),
    ...[SITE, NEIGHBOUR].flatMap((origin) =>
      [{}, { schema: SCHEMAS[0] }].map((message) => () => plantThrough(origin, message)),
    ),
    // A stranger's record that wears the site's tag, and one that the user has imported.
    () => plant(stranger, { tags: sitesTags, recipient: me.did }),
    async () => {
      const record = await plant(stranger, { tags: sitesTags, schema: SCHEMAS[1] });
      const write = await RecordsWrite.parse(record.message);
      await write.signAsOwner(me.signer);
      await replica.process(me.did, { message: write.message, data: utf8Bytes(record.secret) });
      return Object.assign(record, { owner: me.did, message: write.message });
    },
  ];
  const targets = await Promise.all(planters.map((planter) => planter()));

  /** Replaces the targets that a request has changed, so that later requests meet whole records. */
  async function replant(commits) {
    const changed = commits.map(({ message }) => message.recordId ?? message.descriptor.recordId);
    for (const [index, { id }] of targets.entries()) {
      if (changed.includes(id)) targets[index] = await planters[index]();
    }
  }

  const installed = async (protocol) => {
    const messages = await Promise.all(
      (await replica.cids(me.did)).slice(0, 3).map((cid) => replica.read(me.did, cid)),
    );
    return messages.find(({ message }) => message.descriptor.definition?.protocol === protocol);
  };

  return {
    wallet,
    me,
    stranger,
    records,
    remember,
    targets,
    replant,
    installed,
    sitesTags,
    signed,
    sent,
    prompts,
  };
}
