// Setting devices up: anew, from the phrase or from a backup file. And giving one up.
import assert from 'node:assert/strict';
import { PASSWORD } from './device.ts';

const MOST_DEVICES = 3;
const FIRST_NAME = 'Home';

export function recovery(life) {
  const { random, world } = life;
  const relays = [world.relay.url];
  const files = [];
  /** The identities in the files that each device began to save, or was set up from. */
  const inFiles = new Map();
  let phrase;

  const didsOn = async (device) => (await device.page('identity.list')).map(({ did }) => did);
  const setupOf = async (device) => (await device.page('vault.status')).setup;

  async function finishSetup(device, server) {
    await device.page('setup.finish', { name: FIRST_NAME, server, relays });
    await life.until(async () => assert.notEqual((await setupOf(device))?.step, 'working'));
  }

  async function setUpWallet(server) {
    const device = await life.addDevice();
    await device.page('setup.create', { password: PASSWORD });
    const shown = await device.page('setup.phrase');
    const words = shown.positions.map((position) => shown.phrase.split(' ')[position - 1]);
    await device.page('setup.confirmPhrase', { words });
    await finishSetup(device, server.url);
    return { device, did: (await didsOn(device))[0], phrase: shown.phrase };
  }

  async function setUpFirst() {
    const { device, ...first } = await setUpWallet(world.servers[0]);
    [phrase, life.firstDid] = [first.phrase, first.did];
    life.made.set(life.firstDid, FIRST_NAME);
    if (random() < 0.5)
      await device.page('sync.addServer', { did: life.firstDid, server: world.servers[1].url });
    return device;
  }

  /** Does what the setup's screen offers, from wherever it stands. */
  async function goOnRestoring(device, isRelayEmpty) {
    await device.wake();
    if ((await device.page('vault.status')).state !== 'unlocked')
      await device.page('setup.restore', { phrase, password: PASSWORD });
    await life.until(async () => {
      await device.wake();
      const { step } = (await setupOf(device)) ?? {};
      device.network.isRelayEmpty = isRelayEmpty && step !== 'nothingFound';
      if (step === 'servers') await device.page('setup.finish', { name: FIRST_NAME, relays });
      if (step === 'nothingFound') await device.page('setup.continueEmpty');
      assert.equal(step, undefined, `The setup stays at "${step}".`);
    });
    device.network.isRelayEmpty = false;
  }

  /** A user gives a device up only on its word that everything is backed up. The end shows if that was true. */
  async function makeRoom(device) {
    if (life.devices.length < MOST_DEVICES) return true;
    const isBackedUp = await life.watch(async () => (await device.page('sync.summary')).state === 'backedUp');
    if (isBackedUp) await life.loseDevice(device);
    return isBackedUp;
  }

  async function restore({ isRelayEmpty = false } = {}) {
    const device = await life.addDevice();
    life.tell(`on ${device.name}${isRelayEmpty ? ', which finds nothing and goes on without data' : ''}`);
    await life.persist(device, () => goOnRestoring(device, isRelayEmpty));
    life.count('restores');
  }

  async function restoreFromPhrase(old) {
    if (await makeRoom(old)) await restore({ isRelayEmpty: random() < 0.3 });
  }

  async function saveFile(device) {
    const dids = await didsOn(device);
    const name = await device.page('backup.prepareFile', { password: PASSWORD });
    // One that arrives while the file is made may be in it or not.
    inFiles.set(device, [...(inFiles.get(device) ?? []), ...dids, ...(await didsOn(device))]);
    const file = await device.inside(({ platform }) => platform.scratch.open(name));
    await device.page('backup.noteSaved', { name });
    files.push({ bytes: Buffer.from(await file.arrayBuffer()), dids, device });
    assert.ok(
      (await device.page('backup.status')).lastSavedAt,
      `${device.name} forgot the file that it saved.`,
    );
  }

  async function load(device, { bytes }) {
    await device.wake();
    if ((await device.inside(({ identities }) => identities.list())).length > 0) return;
    const secret = { password: PASSWORD, phrase: random.pick([phrase, undefined]) };
    const job = await device.inside(({ recovery }) => recovery.loading.begin(new Blob([bytes]), secret));
    while ((await device.page('backup.readMore', { id: job.id })) < job.chunkCount);
    await device.page('backup.finishRestore', { id: job.id });
  }

  async function loadFile(old) {
    if (files.length === 0) await saveFile(old);
    if (!(await makeRoom(old))) return;
    const [file, device] = [random.pick(files), await life.addDevice()];
    life.tell(`file ${files.indexOf(file)} on ${device.name}`);
    inFiles.set(device, inFiles.get(file.device));
    device.ancestors = [file.device, ...file.device.ancestors];
    await life.persist(device, () => load(device, file));
    const dids = (await life.retry(() => didsOn(device))) ?? [];
    for (const did of file.dids)
      assert.ok(dids.includes(did) || life.removals.has(did), `The file lacks ${life.nameOf(did)}.`);
    life.count('filesLoaded');
  }

  async function checkClaims(device) {
    const { lastSavedAt } = await device.page('backup.status');
    assert.ok(!lastSavedAt || inFiles.has(device), `${device.name} names a file that was never saved.`);
    for (const did of lastSavedAt ? await didsOn(device) : []) {
      const { inFileOf } = await device.page('backup.recoverability', { did });
      const isInFile = inFiles.get(device).includes(did);
      assert.ok(!inFileOf || isInFile, `${device.name} says that ${life.nameOf(did)} is in its file.`);
    }
  }

  return { setUpWallet, setUpFirst, restore, steps: { restoreFromPhrase, saveFile, loadFile }, checkClaims };
}
