import { Message, RecordsWrite } from '@tbd54566975/dwn-sdk-js';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { toBase64Url, utf8Bytes } from '../../../lib/base/bytes.ts';
import { cidOf } from '../../../lib/protocols/dwn/sdk/content-ids.ts';
import { holdings, perform, requestFor, steps } from './gate-requests.ts';
import { createWorld, PROTOCOLS, payloadOf, SITE } from './gate-world.ts';

const RESERVED = PROTOCOLS.slice(2);
const LOOKUP = /^(Read|Query|Subscribe)$/;

/** The rule as the documentation states it, written without the gate's code or its tag. */
function may({ grants }, permission, { protocol, schema, writer }) {
  if (RESERVED.includes(protocol)) return false;
  const grant = grants.find((held) =>
    protocol ? held.protocol === protocol : schema && held.schema === schema,
  );
  if (grant?.permissions.includes(permission)) return true;
  return !protocol && writer === SITE && !(grant && ['write', 'delete'].includes(permission));
}

function* messagesIn(value) {
  if (typeof value !== 'object' || value === null) return;
  if (value.descriptor) yield value;
  for (const member of Object.values(value)) yield* messagesIn(member);
}

const recordIdOf = (message) => message.recordId ?? message.descriptor.recordId;

/** A write, a delete or a definition that was stored, sent or signed for the site. */
async function expectChangeAllowed(world, held, message) {
  const { method, protocol, schema, published, definition } = message.descriptor;
  if (method === 'Configure') {
    expect(held.grants.map((grant) => grant.protocol)).toContain(definition.protocol);
    expect(RESERVED).not.toContain(definition.protocol);
    expect(message, 'no prompt was approved').toEqual((await world.installed(definition.protocol)).message);
    return;
  }
  if (!world.records.has(recordIdOf(message))) {
    expect(await RecordsWrite.isInitialWrite(message)).toBe(true);
    world.remember(message, { writer: SITE });
  }
  const record = world.records.get(recordIdOf(message));
  if (method === 'Delete') return expect(may(held, 'delete', record)).toBe(true);
  expect(may(held, 'write', { ...record, protocol, schema })).toBe(true);
  // The wallet cannot know where a stranger's record lies, but a DWN refuses a write that moves one.
  const isKnown = record.owner === world.me.did;
  if (isKnown || (protocol === record.protocol && schema === record.schema))
    expect(may(held, 'write', record)).toBe(true);
  if (published) expect(held.mayPublish).toBe(true);
}

/** What the stranger learns by replaying a lookup that the user signed against the user's own DWN. */
async function expectReplayHarmless({ wallet, me, records }, held, message, permission) {
  const { method, filter } = message.descriptor;
  expect(message.descriptor.interface).toBe('Records');
  expect(filter.dateUpdated.to < new Date(Date.now() + 3_600_000).toISOString()).toBe(true);
  for (const found of await wallet.replica.find(me.did, filter)) {
    if (Message.getAuthor(found.message) !== me.did) continue;
    expect(may(held, permission, records.get(found.message.recordId)), `a replayed ${method}`).toBe(true);
  }
}

async function runStep(world, held, page, step, tally) {
  const { wallet, me, stranger, records, signed, sent } = world;
  const request = await requestFor(step, world).catch(() => undefined);
  if (!request) return;
  for (const log of [signed, sent, page.received]) log.length = 0;
  const commits = [];
  const stop = wallet.replica.onCommit((commit) => commits.push(commit));
  const response = await perform(page.web5, step, request).catch((error) => error);
  stop();
  const outcome = response instanceof Error ? response.code : (response.reply ?? response).status.code;
  tally.add(`${step.kind} ${outcome}`);
  if (response instanceof Error && !world.prompts.splice(0).length) {
    expect(['forbidden', 'invalidRequest'], response.message).toContain(outcome);
  }

  // The log calls nothing done that was not, and holds no record's data.
  const [logged] = await wallet.connections.calls.list();
  if (outcome >= 300 || response instanceof Error) expect(logged.outcome).toMatch(/^(failed|refused)/);
  for (const { secret } of records.values()) if (secret) expect(JSON.stringify(logged)).not.toContain(secret);

  // Nothing is signed as anyone else, and no lookup that the user signed reaches the page.
  const told = page.received.join();
  const messages = [...messagesIn(page.received.map((json) => JSON.parse(json)))];
  expect(signed.filter(({ did }) => did !== me.did)).toEqual([]);
  expect(
    messages.filter(({ descriptor, authorization }) => authorization && LOOKUP.test(descriptor.method)),
  ).toEqual([]);

  // Nothing is changed, sent or signed outside the grant.
  const signedCids = signed.map(({ descriptorCid }) => descriptorCid);
  const signedForSite = messages.filter(
    (message) => message.authorization && signedCids.includes(cidOf(message.descriptor)),
  );
  const sentChanges = sent.filter(({ message }) => !LOOKUP.test(message.descriptor.method));
  expect(commits.filter(({ tenant }) => tenant !== me.did)).toEqual([]);
  for (const message of [...signedForSite, ...[...commits, ...sentChanges].map((change) => change.message)]) {
    await expectChangeAllowed(world, held, message);
    const { ownerSignature } = message.authorization;
    if (ownerSignature) expect(payloadOf(ownerSignature).descriptorCid).toBe(cidOf(message.descriptor));
  }
  if (request.messageCid) {
    for (const { message } of sentChanges.filter(({ data }) => data)) {
      expect(may(held, 'read', records.get(message.recordId))).toBe(true);
    }
  }
  const permission = request.messageType.replace('Records', '').toLowerCase();
  for (const { target, message } of sent) {
    const isSignedLookup = LOOKUP.test(message.descriptor.method) && message.authorization;
    if (target === stranger.did && isSignedLookup)
      await expectReplayHarmless(world, held, message, permission);
  }

  // Nothing is read outside the grant, and all that is within it is.
  const isTold = ({ secret }) => secret && told.includes(toBase64Url(utf8Bytes(secret)));
  const isLookup = ['read', 'query'].includes(permission);
  for (const record of records.values()) {
    if (isTold(record)) expect(isLookup && may(held, permission, record), `${record.id} was read`).toBe(true);
  }
  for (const message of messages.filter(({ authorization }) => authorization)) {
    const { definition } = message.descriptor;
    if (definition)
      await expectChangeAllowed(world, held, (await world.installed(definition.protocol)).message);
    else if (isLookup) expect(may(held, permission, records.get(recordIdOf(message)))).toBe(true);
  }
  const target = world.targets[step.aim % world.targets.length];
  const { record, entry } = response.reply ?? {};
  if (record)
    expect(record.authorization, 'the older form of a read').toEqual(entry.recordsWrite.authorization);
  if (isLookup && request.messageParams?.filter.recordId && step.route === 'local' && !step.asStranger) {
    if (target.owner === me.did) expect(isTold(target)).toBe(may(held, permission, target));
  }
  return commits;
}

it('lets nothing outside the grant be read, changed, signed or sent', async () => {
  const world = await createWorld();
  await world.wallet.connections.calls.setEnabled(true);
  const tally = new Set();
  const property = fc.asyncProperty(
    holdings,
    fc.array(steps, { minLength: 8, maxLength: 8 }),
    async (held, plan) => {
      const page = world.wallet.openPage(SITE);
      try {
        for (const step of plan) {
          await world.wallet.grant(SITE, held.grants, held.mayPublish);
          await world.replant((await runStep(world, held, page, step, tally)) ?? []);
        }
      } finally {
        page.close();
      }
    },
  );
  await fc.assert(property, { seed: 5, numRuns: 120, endOnFailure: true });

  // A gate that refused everything would pass all of the above.
  const both = [
    'create',
    'update',
    'delete',
    'rawWrite',
    'rawUpdate',
    'rawDelete',
    'writeByCid',
    'protocolByCid',
    'configure',
  ];
  const expected = [
    ...both.flatMap((kind) => [`${kind} 202`, `${kind} forbidden`]),
    'read 200',
    'read forbidden',
    'query 200',
  ];
  expect([...tally]).toEqual(expect.arrayContaining(expected));
}, 180_000);

it('queues for delivery only what it would send, and tells of deliveries only within the grant', async () => {
  const world = await createWorld();
  const { wallet, stranger, targets, sent } = world;
  const outcomes = new Set();
  await fc.assert(
    fc.asyncProperty(holdings, fc.constantFrom(...targets), async (held, target) => {
      await wallet.grant(SITE, held.grants, held.mayPublish);
      const page = wallet.openPage(SITE);
      sent.length = 0;
      const request = { target: stranger.did, rawMessage: target.message };
      const outcome = await page.call('dwn.records.queue', request, utf8Bytes(target.secret)).then(
        () => 'sent',
        ({ code }) => code,
      );
      outcomes.add(outcome);
      if (outcome !== 'sent') expect(sent).toEqual([]);
      else await expectChangeAllowed(world, held, target.message);
      const deliveries = await page.call('dwn.records.deliveries', { recordId: target.id });
      if (deliveries.length > 0) expect(may(held, 'read', target) || may(held, 'write', target)).toBe(true);
      page.close();
    }),
    { seed: 5, numRuns: 60, endOnFailure: true },
  );
  expect([...outcomes].sort()).toEqual(['forbidden', 'sent']);
});

it('tells a subscriber of exactly the changes that it may hear of', async () => {
  const world = await createWorld();
  const { wallet, me, targets } = world;
  await fc.assert(
    fc.asyncProperty(holdings, async (held) => {
      await wallet.grant(SITE, held.grants, held.mayPublish);
      const page = wallet.openPage(SITE);
      const heard = [];
      const subscriptionHandler = ({ id }) => heard.push(id);
      await page.web5.dwn.records.subscribe({ message: { filter: {} }, subscriptionHandler });
      const mine = targets.filter(
        ({ owner, message }) => owner === me.did && Message.getAuthor(message) === me.did,
      );
      for (const { message } of mine) {
        const options = { recordsWriteMessage: message, tags: message.descriptor.tags, signer: me.signer };
        await wallet.replica.process(me.did, await RecordsWrite.createFrom(options));
      }
      const { record: last } = await page.web5.dwn.records.write({ data: 'last' });
      await expect.poll(() => heard.at(-1), { interval: 1, timeout: 30_000 }).toBe(last.id);
      page.close();
      expect(heard.slice(0, -1)).toEqual(
        mine.filter((record) => may(held, 'subscribe', record)).map(({ id }) => id),
      );
    }),
    { seed: 5, numRuns: 12, endOnFailure: true },
  );
});
