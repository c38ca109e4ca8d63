// One person's life with two or three devices. A seed fixes the user's choices and the sequence of faults. How
// they interleave is up to the machine, so a failure's report carries the whole story.
import assert from 'node:assert/strict';
import { SECOND } from '../../../lib/base/time.ts';
import { backups } from './backups.ts';
import { resetClock } from './clock.ts';
import { contacts } from './contacts.ts';
import { Interrupted, isShown } from './device.ts';
import { identities } from './identities.ts';
import { letters } from './letters.ts';
import { mishaps } from './mishaps.ts';
import { money } from './money.ts';
import { notes } from './notes.ts';
import { recovery } from './recovery.ts';
import { createLife } from './state.ts';

/** How often each step comes up. A life that keeps to one matter has more collisions in it. */
const ANY_LIFE = { moveServer: 1, syncNow: 1, restoreFromPhrase: 1, saveFile: 1, loadFile: 1 };
const NOTES = { write: 2, edit: 9, deleteNote: 2, discardConflict: 2 };
const IDENTITIES = { makeIdentity: 3, rename: 3, removeHere: 1, removeEverywhere: 2, write: 1 };
const MONEY = { pay: 3, payAndQuit: 3, askForQuote: 1, openPayment: 3, editContact: 3 };
const FOCUS = {
  notes: NOTES,
  identities: IDENTITIES,
  money: MONEY,
  everything: { ...NOTES, ...IDENTITIES, ...MONEY, edit: 4 },
  sharing: { sendLetter: 10 },
};

const focusOf = (seed) => (seed % 5 === 0 ? 'sharing' : Object.keys(FOCUS)[seed % 4]);

const unlessShown = (error) => (isShown(error) ? undefined : Promise.reject(error));

export async function live(world, seed, options) {
  const focus = options.focus === 'any' ? focusOf(seed) : options.focus;
  const life = createLife(world, seed, { hasWrongClocks: focus === 'notes' });
  const { random, weather, story } = life;
  const setup = recovery(life);
  const post = letters(life, setup.setUpWallet);
  const parts = [backups(life), identities(life), notes(life), contacts(life), money(life), post, setup];
  const steps = Object.assign({}, ...parts.map((part) => part.steps));
  const choices = Object.entries({ ...ANY_LIFE, ...FOCUS[focus] }).flatMap(([name, n]) =>
    Array(n).fill(name),
  );
  const accidents = Object.entries(mishaps(life));
  let aftermath;

  /** `look` finds out what became of a step that was cut off. The device is open and offline for it. */
  life.ifInterrupted = (look, { staysClosed = false } = {}) => {
    aftermath = { look, staysClosed };
  };

  life.loseDevice = async (device) => {
    await checkClaims(device);
    for (const part of parts) await part.beforeLoss?.(device);
    life.tell(`gives ${device.name} up`);
    life.devices.splice(life.devices.indexOf(device), 1);
    device.quit();
  };

  async function lookBack(device) {
    const { look, staysClosed } = aftermath ?? {};
    if (!look || !life.devices.includes(device)) return;
    if (staysClosed) return look();
    const { network } = device;
    const wasOffline = network.isOffline;
    network.isOffline = true;
    await life.retry(() => device.wake().then(look));
    network.isOffline = wasOffline;
  }

  async function act(device, name, work) {
    story.push(`${device.name}: ${name}`);
    aftermath = undefined;
    await life.during(async () => {
      try {
        await work(device);
      } catch (error) {
        if (!isShown(error)) throw error;
        life.tell(error.message);
        if (!(error instanceof Interrupted)) return;
        life.count('interruptions');
        await lookBack(device);
      } finally {
        device.quitWhen();
      }
    });
  }

  /** A locked or closed wallet shows nothing. */
  async function checkClaims(device) {
    if (!(await device.isUnlocked())) return;
    for (const part of parts) await part.checkClaims?.(device).catch(unlessShown);
  }

  async function checkAllClaims() {
    for (const device of life.devices) await checkClaims(device).catch(unlessShown);
  }

  async function takeStep() {
    const name = random.pick(choices);
    await act(random.pick(life.devices), name, async (device) => {
      await life.retry(device.wake);
      if (life.quitsMidway()) life.quitSoon(device);
      await steps[name](device);
    });
    await checkAllClaims();
    if (random() < 0.5) await act(random.pick(life.devices), ...random.pick(accidents));
    if (random() < 0.5) return;
    await life.pass(random() * 3 * SECOND);
    await checkAllClaims();
  }

  /** Between two requests: killed in the middle of an edit, the published server can damage it for good. */
  async function restartServer(server) {
    story.push(`server ${world.servers.indexOf(server)} is killed and started again`);
    life.takeDown(server.url);
    while (life.isServerBusy()) await life.tick();
    await server.restart();
    weather.down.delete(server.url);
    life.count('serverRestarts');
  }

  /** The faults end, and the wallets get no help but being unlocked. */
  async function settle() {
    story.push('the faults end');
    weather.isFaulty = false;
    weather.down.clear();
    for (const { network } of life.devices) Object.assign(network, { isOffline: false }).cut();
    await life.until(async () => {
      for (const device of life.devices) await device.wake();
      for (const part of parts) await part.checkEnd?.(life.devices);
    });
    await checkAllClaims();
    for (const device of life.everyDevice) {
      const logged = await device.problems();
      assert.ok(logged.length === 0, `${device.name} logged: ${JSON.stringify(logged)}`);
    }
  }

  try {
    story.push(`a life of ${focus}`);
    await life.during(async () => {
      const first = await setup.setUpFirst();
      if (focus === 'notes') await steps.write(first);
      await first.page('sync.now');
      await setup.restore();
      if (focus === 'sharing') await post.meetFriend();
    });
    weather.isFaulty = true;
    const turn = seed / options['restart-every'];
    for (let step = 0; step < options.steps; step++) {
      await takeStep();
      if (Number.isInteger(turn) && step === turn % options.steps)
        await restartServer(world.servers[turn % 2]);
    }
    await settle();
    const requests = life.requests();
    return {
      ...life.figures,
      requests: requests.length,
      faults: requests.filter(({ fault }) => fault).length,
    };
  } catch (cause) {
    const text = cause instanceof assert.AssertionError ? cause.message : cause.stack;
    throw new Error(`${text}\n  ${story.join('\n  ')}`, { cause });
  } finally {
    for (const device of life.everyDevice) await device.discard();
    resetClock();
  }
}
