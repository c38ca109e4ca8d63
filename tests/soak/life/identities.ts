// Making, renaming and removing identities.
import assert from 'node:assert/strict';
import { PASSWORD } from './device.ts';

export function identities(life) {
  const { random, made, removals } = life;
  const renames = [];
  /** For each device, the identities that it has shown, and those that it said it removed. */
  const [shown, erased] = [new Map(), new Map()];
  const setOf = (sets, device) => sets.get(device) ?? sets.set(device, new Set()).get(device);
  const listOn = (device) => device.page('identity.list');

  async function makeIdentity(device) {
    const name = life.fresh('identity');
    const [method, requestId] = [random.pick(['dht', 'jwk']), crypto.randomUUID()];
    const servers = [random.pick(life.world.servers).url];
    life.tell(`${name}, a did:${method}`);
    function record({ did }) {
      assert.ok(!made.has(did), `The new ${name} has the DID of ${made.get(did)}.`);
      made.set(did, name);
      life.count('identities');
    }
    life.ifInterrupted(async () =>
      (await listOn(device)).filter((each) => each.name === name).forEach(record),
    );
    const click = () => device.page('identity.create', { name, method, servers, requestId });
    const [first, second] = await Promise.all([click(), click()]);
    assert.equal(second.did, first.did, 'A double click made two identities.');
    record(first);
  }

  async function rename(device) {
    const { did, name: base } = random.pick(await listOn(device));
    const name = life.fresh('name');
    life.tell(`${life.nameOf(did)} from ${base} to ${name}`);
    const record = () => renames.push({ did, name, base });
    life.ifInterrupted(async () => (await listOn(device)).some((each) => each.name === name) && record());
    await device.page('identity.setProfile', { did, name });
    record();
  }

  const removeFrom = (from) => async (device) => {
    const identity = random.pick(
      (await listOn(device)).filter(({ derivationIndex }) => derivationIndex !== 0),
    );
    if (!identity) return makeIdentity(device);
    const { did } = identity;
    life.tell(life.nameOf(did));
    const { reachesOtherDevices } = await device.page('backup.previewRemoval', { did });
    const removal = { device, isEverywhere: from === 'allDevices' };
    removals.set(did, [...(removals.get(did) ?? []), removal]);
    await device.page('identity.remove', { did, password: PASSWORD, from });
    removal.isPromised = removal.isEverywhere && reachesOtherDevices;
    setOf(erased, device).add(did);
    life.count('removals');
  };

  const mayLack = (device, did) =>
    (removals.get(did) ?? []).some(
      (removal) => removal.isEverywhere || [device, ...device.ancestors].includes(removal.device),
    );

  async function checkClaims(device) {
    const dids = (await listOn(device)).map(({ did }) => did);
    for (const did of dids) {
      assert.ok(made.has(did), `${device.name} shows an identity that nobody made.`);
      assert.ok(!setOf(erased, device).has(did), `${life.nameOf(did)} is back on ${device.name}.`);
      setOf(shown, device).add(did);
    }
    for (const did of setOf(shown, device))
      assert.ok(
        dids.includes(did) || mayLack(device, did),
        `${life.nameOf(did)} vanished from ${device.name}.`,
      );
  }

  async function checkIdentity(devices, did) {
    const names = new Set();
    const removed = removals.get(did) ?? [];
    for (const device of devices) {
      const identity = (await listOn(device)).find((each) => each.did === did);
      if (removed.some(({ isPromised }) => isPromised)) {
        const { held } = await device.page('backup.removalNotices');
        const isAsking = held.some((each) => each.did === did);
        assert.ok(
          !identity || isAsking,
          `${life.nameOf(did)} was removed everywhere, and is on ${device.name}.`,
        );
      } else assert.ok(identity || mayLack(device, did), `${device.name} lacks ${life.nameOf(did)}.`);
      if (identity) names.add(identity.name);
    }
    if (removed.length > 0) return;
    const own = renames.filter((each) => each.did === did);
    // A name may be gone only if a user saw it and replaced it, or gave another at the same time.
    const standing = [made.get(did), ...own.map(({ name }) => name)].filter(
      (name) => !own.some(({ base }) => base === name),
    );
    assert.ok(
      names.size === 1 && standing.includes([...names][0]),
      `${life.nameOf(did)} is called ${[...names].join(' and ')}, not ${standing.join(' or ')}.`,
    );
  }

  return {
    steps: {
      makeIdentity,
      rename,
      removeHere: removeFrom('thisDevice'),
      removeEverywhere: removeFrom('allDevices'),
    },
    checkClaims,
    async checkEnd(devices) {
      for (const did of made.keys()) await checkIdentity(devices, did);
    },
  };
}
