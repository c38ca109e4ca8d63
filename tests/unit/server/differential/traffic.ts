// Random requests to one tenant, from its owner and from others: allowed, forbidden, late, repeated and broken.
import { MessagesRead, PermissionsProtocol, ProtocolsQuery } from '@tbd54566975/dwn-sdk-js';
import { cidOf } from '../../../../lib/protocols/dwn/sdk/content-ids.ts';
import { actor, createClock, dataOf, FORUM, inForum, messagesBy } from '../../../support/dwn-messages.ts';
import { createDice } from './dice.ts';

const SIZES = [0, 1, 50, 50, 50, 2000, 30_000, 30_001, 300_000];
const SCHEMAS = ['https://forum.example/a', 'https://forum.example/b'];
const TOPICS = ['train', 'trains', 'Train', 'tram way', 'Zürich', '100%_', "it's"];
const SORTS = [
  undefined,
  'createdAscending',
  'createdDescending',
  'publishedAscending',
  'publishedDescending',
];

export function createTraffic(seed) {
  const dice = createDice(seed);
  const now = createClock();
  const people = ['owner', 'member', 'stranger'].map((name) => actor(`${name} ${seed}`));
  const [owner, member, stranger] = people.map((person) => messagesBy(person, now));
  /** Accepted changes, each with `by` and `as`: who signed it, and on what authority. */
  const accepted = [];
  const heldBack = [];
  const grants = [];
  let labels = 0;

  const maybe = (odds, make) => (dice.chance(odds) ? make() : {});
  const data = () => dataOf(`v${++labels}`, dice.pick(SIZES));
  const writes = (path) =>
    accepted.filter(
      ({ message: { descriptor } }) =>
        descriptor.method === 'Write' && (!path || descriptor.protocolPath === path),
    );
  const someWrite = (path) => dice.pick(writes(path).slice(-15));
  const someTime = () => dice.pick(accepted).message.descriptor.messageTimestamp;
  const tags = () =>
    maybe(0.6, () => ({
      tags: {
        topic: dice.pick(TOPICS),
        ...maybe(0.6, () => ({ votes: dice.below(12) - 3 })),
        ...maybe(0.3, () => ({ pinned: dice.chance(0.5), places: [dice.pick(TOPICS), 'home'] })),
      },
    }));
  const someone = () =>
    dice.pick([
      { by: owner },
      { by: owner },
      { by: owner },
      { by: member },
      { by: member, as: { protocolRole: 'thread/member' } },
      { by: stranger },
    ]);
  const authorOf = (change) => (dice.chance(0.8) ? change : someone());
  const signedBy = async ({ by, as }, sign) => ({ ...(await sign(by, as)), by, as });

  function newRecord() {
    const thread = someWrite('thread');
    const role = { by: member, as: { protocolRole: 'thread/member' } };
    const granted = { by: stranger, as: { permissionGrantId: dice.pick(grants)?.message.recordId } };
    const [author, place] = dice.pick([
      [{ by: owner }, { schema: dice.pick(SCHEMAS) }],
      [someone(), { schema: dice.pick(SCHEMAS), recipient: dice.pick(people).did }],
      [someone(), inForum('letter')],
      [dice.pick([{ by: owner }, granted]), inForum('thread')],
      ...(thread
        ? [
            [{ by: owner }, { ...inForum('thread/member', thread), recipient: people[1].did }],
            [role, inForum('thread/post', thread)],
            [someone(), inForum('thread/post', thread)],
          ]
        : []),
    ]);
    const options = { ...place, ...tags(), ...maybe(0.3, () => ({ published: true })) };
    return signedBy(author, (by, as) => by.write(data(), { ...options, ...as }));
  }

  function edit() {
    const record = someWrite();
    const options = { ...tags(), ...maybe(0.2, () => ({ published: true, datePublished: now() })) };
    return signedBy(authorOf(record), (by, as) =>
      by.edit(record, dice.chance(0.7) ? data() : undefined, { ...options, ...as }),
    );
  }

  function filter() {
    const { contextId, recordId } = (someWrite('thread') ?? someWrite()).message;
    const one = () =>
      dice.pick([
        { schema: dice.pick(SCHEMAS) },
        { protocol: FORUM.protocol },
        { protocol: FORUM.protocol, protocolPath: dice.pick(['letter', 'thread', 'thread/post']) },
        { protocol: FORUM.protocol, protocolPath: 'thread/post', ...(contextId && { contextId }) },
        { parentId: recordId },
        { recordId: someWrite().message.recordId },
        { author: [dice.pick(people).did, dice.pick(people).did] },
        { recipient: dice.pick(people).did },
        { published: dice.chance(0.7) },
        { dataFormat: 'text/plain' },
        { dataSize: { [dice.pick(['gt', 'gte', 'lt', 'lte'])]: dice.pick(SIZES) } },
        {
          [dice.pick(['dateCreated', 'dateUpdated', 'datePublished'])]: {
            [dice.pick(['from', 'to'])]: someTime(),
          },
        },
        { tags: { [dice.pick(['topic', 'places'])]: dice.pick(TOPICS) } },
        { tags: { topic: { startsWith: dice.pick(['tra', 'train', '100%', 'Z']) } } },
        { tags: { votes: { [dice.pick(['gt', 'gte', 'lt', 'lte'])]: dice.below(8) } } },
        { tags: { pinned: dice.chance(0.5) } },
      ]);
    return { ...one(), ...maybe(0.3, one) };
  }

  /** `next` makes the request for the following page from a server's own cursor. */
  async function query() {
    const { by, as } = someone();
    const [wanted, dateSort, limit] = [filter(), dice.pick(SORTS), dice.pick([undefined, 2, 7])];
    const options = {
      ...as,
      dateSort,
      messageTimestamp: now(),
      ...maybe(0.1, () => ({ signer: undefined })),
    };
    const next = (cursor) =>
      by.query(wanted, { ...options, pagination: limit && { limit, ...(cursor && { cursor }) } });
    return { ...(await next()), next };
  }

  async function listLog() {
    const filters = dice.pick([
      [],
      [{ protocol: FORUM.protocol }],
      [{ interface: 'Records', method: dice.pick(['Write', 'Delete']) }],
      [{ interface: 'Protocols' }, { messageTimestamp: { from: someTime() } }],
    ]);
    return someone().by.log({ filters });
  }

  async function grant() {
    const { recordsWrite, permissionGrantBytes } = await PermissionsProtocol.createGrant({
      signer: people[0].signer,
      grantedTo: people[2].did,
      dateGranted: now(),
      dateExpires: '2100-01-01T00:00:00.000000Z',
      scope: { interface: 'Records', method: 'Write', protocol: FORUM.protocol },
    });
    const change = { message: recordsWrite.message, data: permissionGrantBytes };
    grants.push(change);
    return change;
  }

  async function revoke() {
    const { recordId, descriptor } = dice.pick(grants).message;
    const { recordsWrite, permissionRevocationBytes } = await PermissionsProtocol.createRevocation({
      signer: people[0].signer,
      grant: { id: recordId, scope: { protocol: descriptor.tags.protocol } },
      dateRevoked: now(),
    });
    return { message: recordsWrite.message, data: permissionRevocationBytes };
  }

  async function broken() {
    const change = await dice.pick([newRecord, edit])();
    const { message } = change;
    return dice.pick([
      { message },
      { message, data: data() },
      { ...change, message: { ...message, descriptor: { ...message.descriptor, dataFormat: 'image/png' } } },
      { ...change, message: { ...message, authorization: someWrite().message.authorization } },
      { ...change, message: { ...message, authorization: undefined } },
      { ...change, message: { ...message, surplus: true } },
      { message: { descriptor: { interface: 'Records', method: 'Shred' } } },
    ]);
  }

  const kinds = [
    [10, newRecord],
    [6, edit],
    [
      2,
      (record = someWrite()) =>
        signedBy(authorOf(record), (by, as) => by.remove(record, { ...as, prune: dice.chance(0.4) })),
    ],
    [10, query],
    [4, () => signedBy(someone(), (by, as) => by.read(someWrite().message.recordId, as))],
    [2, listLog],
    [2, () => someone().by.signed(MessagesRead, { messageCid: cidOf(dice.pick(accepted).message) })],
    [1, () => someone().by.signed(ProtocolsQuery)],
    [1, () => signedBy(someone(), (by) => by.configure({ ...FORUM, published: dice.chance(0.5) }))],
    [1, () => (grants.length > 0 && dice.chance(0.4) ? revoke() : grant())],
    [3, broken],
    [1, () => dice.pick(accepted)],
    [1, async () => void heldBack.push(await edit())],
    [1, () => heldBack.shift()],
  ].flatMap(([weight, make]) => Array(weight).fill(make));

  return {
    tenant: people[0].did,
    owner,
    async next() {
      if (accepted.length === 0) return signedBy({ by: owner }, (by) => by.configure(FORUM));
      if (writes().length === 0) return newRecord();
      // The SDK refuses to sign some combinations, such as unpublished records sorted by their publication.
      const request = await Promise.resolve(dice.pick(kinds)()).catch((error) => {
        if (!error.code) throw error;
      });
      return request ?? this.next();
    },
    noteAccepted: (change) => change.by && accepted.push(change),
  };
}
