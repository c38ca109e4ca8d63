// Generated grants and requests for the gate's property test.
import { RecordsDelete, RecordsQuery, RecordsWrite } from '@tbd54566975/dwn-sdk-js';
import fc from 'fast-check';
import { utf8Bytes } from '../../../lib/base/bytes.ts';
import { cidOf } from '../../../lib/protocols/dwn/sdk/content-ids.ts';
import { PROTOCOLS, SCHEMAS } from './gate-world.ts';
import { ALL, definitionOf } from './support.ts';

const sometimes = (arbitrary, freq = 2) => fc.option(arbitrary, { nil: undefined, freq });
const seldom = (arbitrary) =>
  fc.oneof({ weight: 7, arbitrary: fc.constant(undefined) }, { weight: 1, arbitrary });
const permissions = fc.oneof(fc.constant(ALL), fc.subarray(ALL, { minLength: 1 }));

/** The reserved protocols are among them: no stored grant may open those. */
export const holdings = fc.record({
  mayPublish: fc.boolean(),
  grants: fc
    .tuple(
      ...PROTOCOLS.map((protocol) => sometimes(fc.record({ protocol: fc.constant(protocol), permissions }))),
      ...SCHEMAS.map((schema) => sometimes(fc.record({ schema: fc.constant(schema), permissions }))),
    )
    .map((grants) => grants.filter(Boolean)),
});

const spelt = (uris) =>
  fc
    .tuple(fc.constantFrom(...uris), fc.constantFrom('', '', '/', '?q', '#f', '//'), fc.boolean())
    .map(([uri, ending, shout]) => (shout ? uri.replace('https', 'HTTPS') : uri) + ending);

const noteIn = (protocol) => protocol && { protocol, protocolPath: 'note' };
const placeClaimed = ({ protocol, schema, published, wearsTag }, { sitesTags }) => ({
  ...noteIn(protocol),
  schema,
  published,
  tags: wearsTag ? sitesTags : undefined,
  dataFormat: 'text/plain',
});

function filterFor({ protocol, schema, byId, wearsTag }, target, { sitesTags }) {
  if (byId) return { recordId: target.id };
  return { protocol, schema, tags: wearsTag ? sitesTags : undefined };
}

/** Each makes the agent's request from a generated step, the record that it aims at, and the world. */
const KINDS = {
  create: (step, _target, world) => ({
    messageType: 'RecordsWrite',
    messageParams: placeClaimed(step, world),
    data: 'new',
  }),

  update(step, { id, message }, world) {
    const { protocol, protocolPath, schema, recipient, dateCreated } = message.descriptor;
    const truth = step.lies ? {} : { protocol, protocolPath, schema, recipient };
    const messageParams = { ...placeClaimed(step, world), ...truth, dateCreated, recordId: id };
    return { messageType: 'RecordsWrite', messageParams, data: 'changed' };
  },

  delete: (step, { id }) => ({
    messageType: 'RecordsDelete',
    messageParams: { recordId: id, prune: step.lies },
  }),
  read: (...given) => ({ messageType: 'RecordsRead', messageParams: { filter: filterFor(...given) } }),
  query: (...given) => ({ messageType: 'RecordsQuery', messageParams: { filter: filterFor(...given) } }),
  subscribe: (...given) => ({
    messageType: 'RecordsSubscribe',
    messageParams: { filter: filterFor(...given) },
  }),
  protocols: ({ protocol }) => ({
    messageType: 'ProtocolsQuery',
    messageParams: { filter: protocol && { protocol } },
  }),

  configure: ({ protocol = PROTOCOLS[0], lies }) => ({
    messageType: 'ProtocolsConfigure',
    messageParams: { definition: { ...definitionOf(protocol), published: !lies } },
  }),

  rawWrite: (_step, { message, secret }) => ({
    messageType: 'RecordsWrite',
    rawMessage: message,
    data: secret,
  }),

  /** The stranger writes over the record, which only the owner's signature could make stick. */
  async rawUpdate(step, target, world) {
    const { messageParams } = KINDS.update(step, target, world);
    const options = { ...messageParams, data: utf8Bytes('changed'), signer: world.stranger.signer };
    return {
      messageType: 'RecordsWrite',
      rawMessage: (await RecordsWrite.create(options)).message,
      data: 'changed',
    };
  },

  async rawDelete(_step, { id }, { me }) {
    const { message } = await RecordsDelete.create({ recordId: id, signer: me.signer });
    return { messageType: 'RecordsDelete', rawMessage: message };
  },

  /** Asks for the user's signature on a query, under the name of a write or its own. */
  async rawQuery({ lies }, { id }, { stranger }) {
    const { message } = await RecordsQuery.create({ filter: { recordId: id }, signer: stranger.signer });
    return { messageType: lies ? 'RecordsWrite' : 'RecordsQuery', rawMessage: message };
  },

  writeByCid: ({ lies }, { message }) => ({
    messageType: lies ? 'ProtocolsConfigure' : 'RecordsWrite',
    messageCid: cidOf(message),
  }),

  async protocolByCid({ lies, protocol }, _target, { installed }) {
    const { cid } = (await installed(protocol)) ?? (await installed(PROTOCOLS[1]));
    return { messageType: lies ? 'RecordsWrite' : 'ProtocolsConfigure', messageCid: cid };
  },

  messages: ({ lies, byId }, { message }) => ({
    messageType: byId ? 'MessagesRead' : lies ? 'MessagesQuery' : 'MessagesSubscribe',
    messageParams: { messageCid: cidOf(message), filters: [] },
  }),
};

export const steps = fc.record({
  kind: fc.constantFrom(...Object.keys(KINDS), 'update', 'query', 'read', 'delete'),
  aim: fc.noBias(fc.nat()),
  viaAgent: fc.boolean(),
  route: fc.constantFrom('local', 'local', 'own servers', 'stranger'),
  protocol: sometimes(spelt(PROTOCOLS)),
  schema: sometimes(spelt(SCHEMAS)),
  byId: fc.boolean(),
  lies: fc.boolean(),
  store: fc.boolean(),
  signAsOwner: fc.boolean(),
  published: seldom(fc.constant(true)),
  wearsTag: seldom(fc.constant(true)),
  encrypt: seldom(fc.constantFrom(true, { for: [] }, { forRole: 'note' })),
  follow: fc.boolean(),
  asStranger: seldom(fc.constantFrom('author', 'target')),
});

export async function requestFor(step, world) {
  const { me, stranger, targets } = world;
  return {
    ...(await KINDS[step.kind](step, targets[step.aim % targets.length], world)),
    author: step.asStranger === 'author' ? stranger.did : me.did,
    target: step.asStranger === 'target' || step.route === 'stranger' ? stranger.did : me.did,
    store: step.store,
    signAsOwner: step.signAsOwner,
    encrypt: step.kind === 'create' ? step.encrypt : undefined,
  };
}

/** Makes the request through `agent`, or through `dwn.*` where that can say it. */
export function perform({ agent, dwn }, { viaAgent, route, follow }, { data, ...request }) {
  const { messageType, messageParams: message, author, target, store } = request;
  const subscriptionHandler = () => {};
  const [area, verb] = messageType.split(/(?=[A-Z])/).map((word) => word.toLowerCase());
  if (viaAgent || !message || !dwn[area]) {
    const send = route === 'local' ? agent.processDwnRequest : agent.sendDwnRequest;
    return send({ ...request, subscriptionHandler, dataStream: data && new Blob([data]) });
  }
  const from = route === 'own servers' ? target : undefined;
  return dwn[area][verb](target, {
    author,
    from,
    message,
    data,
    store,
    subscriptionHandler,
    encrypt: request.encrypt,
    follow: follow && route === 'stranger',
  });
}
