import * as v from 'valibot';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { createPrompts } from '../../../lib/features/prompts/prompts.ts';
import { PASSWORD, unlockedVault } from '../vault/support.ts';
import { codeOf, eventually, fakeBrowser, ORIGIN, siteCall } from './support.ts';

const question = { name: 'question', answer: v.object({ reply: v.string() }) };
const YES = { reply: 'yes' };

async function setUp() {
  const services = await unlockedVault();
  const browser = fakeBrowser();
  const start = () =>
    createPrompts({ ...services, platform: { ...services.platform, windows: browser.forWorker() } });
  /** Waits until the nth window ever opened is the only one, and its number is stored. */
  const window = (nth = 1) =>
    eventually(async () => {
      const id = browser.opened[nth - 1];
      expect(browser.showing()).toEqual([id]);
      expect((await services.platform.session.get('prompts')).windows).toEqual({ [id]: nth });
      return id;
    });
  return { ...services, browser, start, window, prompts: start() };
}

afterEach(() => vi.useRealTimers());

describe('a prompt', () => {
  it('takes only an answer that fits, then closes', async () => {
    const { prompts, browser, window } = await setUp();
    const asked = prompts.ask(siteCall(), question, 'details');
    const id = await window();
    await expect(prompts.approve(id, { reply: 1 })).rejects.toThrow('reply must be string');
    await prompts.approve(id, YES);
    expect(await asked).toMatchObject({ answer: YES, details: 'details' });
    expect(browser.showing()).toEqual([]);
    await expect(prompts.approve(id, YES)).rejects.toThrow('no longer waits');
  });

  it('is refused to frames and blocked sites', async () => {
    const { prompts, browser, db } = await setUp();
    expect(await codeOf(prompts.ask(siteCall({ mayPrompt: false }), question, 1))).toBe('forbidden');
    await db.setting['apps.blocked'].set([ORIGIN]);
    expect(await codeOf(prompts.ask(siteCall(), question, 1))).toBe('forbidden');
    expect(browser.opened).toEqual([]);
  });

  it('is shown one at a time per origin, and one rejection ends the queue', async () => {
    const { prompts, browser, window } = await setUp();
    const codes = Array.from({ length: 200 }, () => codeOf(prompts.ask(siteCall(), question, 1)));
    await prompts.approve(await window(1), YES);
    browser.closeWindow(await window(2));
    expect(await Promise.all(codes)).toEqual(['resolved', ...Array(199).fill('rejected')]);
    void prompts.ask(siteCall(), question, 1);
    await window(3);
    void prompts.ask(siteCall({ origin: 'https://other.test' }), question, 1);
    await eventually(() => expect(browser.showing()).toHaveLength(2));
  });

  it('pauses an origin for a minute after three rejections in a row, also across a restart', async () => {
    const { prompts, start, window } = await setUp();
    for (const [index, approves] of [false, false, true, false, false, false].entries()) {
      const code = codeOf(prompts.ask(siteCall(), question, 1));
      const id = await window(index + 1);
      await (approves ? prompts.approve(id, YES) : prompts.reject(id));
      expect(await code).toBe(approves ? 'resolved' : 'rejected');
    }
    const restarted = start();
    expect(await codeOf(restarted.ask(siteCall(), question, 1))).toBe('rateLimited');
    vi.setSystemTime(Date.now() + 60_000);
    void restarted.ask(siteCall(), question, 1);
    await window(7);
  });

  it('goes with its page', async () => {
    const { prompts, browser, window } = await setUp();
    const call = siteCall();
    const code = codeOf(prompts.ask(call, question, 1));
    await window();
    call.leave();
    expect(await code).toBe('rejected');
    await eventually(() => expect(browser.showing()).toEqual([]));
  });

  it('cannot be answered from the store once the origin is withdrawn', async () => {
    const { prompts, window } = await setUp();
    const call = siteCall();
    const asked = prompts.ask(call, question, 1);
    await prompts.approve(await window(), YES);
    await asked;
    await prompts.withdraw(ORIGIN);
    expect(await codeOf(prompts.ask(call, question, 1))).toBe('rejected');
  });
});

describe('after the worker has stopped', () => {
  async function stoppedWithPrompt() {
    const world = await setUp();
    const call = siteCall();
    void world.prompts.ask(call, question, 'first');
    const id = await world.window();
    world.browser.stopWorker();
    return { ...world, call, id };
  }

  it.each(['before', 'after'])(
    'a call sent again %s the answer gets it, with the first details',
    async (when) => {
      const { start, browser, call, id } = await stoppedWithPrompt();
      const prompts = start();
      if (when === 'after') await prompts.approve(id, YES);
      const asked = prompts.ask(call, question, 'second');
      if (when === 'before') await prompts.approve(id, YES);
      expect(await asked).toMatchObject({ answer: YES, details: 'first' });
      expect(browser.opened).toEqual([id]);
    },
  );

  it('another origin cannot collect the answer', async () => {
    const { start, call, id, window } = await stoppedWithPrompt();
    const prompts = start();
    await prompts.approve(id, YES);
    void prompts.ask({ ...call, origin: 'https://other.test' }, question, 1);
    expect(await window(2)).not.toBe(id);
  });

  it('a window that was closed meanwhile is a rejection', async () => {
    const { start, browser, call, id } = await stoppedWithPrompt();
    browser.closeWindow(id);
    expect(await codeOf(start().ask(call, question, 1))).toBe('rejected');
    expect(browser.opened).toEqual([id]);
  });

  it.each([
    ['closed', (browser) => browser.closeTab(1)],
    ['went elsewhere', (browser) => browser.tabs.set(1, { origin: 'https://other.test' })],
  ])('the prompt of a tab that %s goes at once', async (_, leave) => {
    const { start, browser } = await stoppedWithPrompt();
    leave(browser);
    expect(await start().list()).toEqual([]);
    await eventually(() => expect(browser.showing()).toEqual([]));
  });

  it.each([true, false])('a prompt stays only if its page asks again (%s)', async (asksAgain) => {
    const { start, call } = await stoppedWithPrompt();
    vi.useFakeTimers({ toFake: ['setTimeout'] });
    const prompts = start();
    await prompts.list();
    if (asksAgain) void prompts.ask(call, question, 1);
    await vi.advanceTimersByTimeAsync(5000);
    expect(await prompts.list()).toHaveLength(asksAgain ? 1 : 0);
  });
});

describe('while locked', () => {
  it('all callers share one unlock window, and prompts follow it', async () => {
    const { prompts, vault, browser, window } = await setUp();
    await vault.lock();
    const waiting = [ORIGIN, 'https://other.test'].flatMap((origin) =>
      Array.from({ length: 100 }, () => prompts.ensureUnlocked(siteCall({ origin }))),
    );
    void prompts.ask(siteCall(), question, 1);
    expect(await window(1)).toBe('unlock');
    await eventually(async () => expect(await prompts.list()).toHaveLength(201));
    await vault.unlock(PASSWORD);
    await Promise.all(waiting);
    expect(await window(2)).not.toBe('unlock');
    expect(browser.opened).toHaveLength(2);
  });

  it('closing it rejects them, in the words of any rejection', async () => {
    const { prompts, vault, browser, window } = await setUp();
    await vault.lock();
    const calls = [prompts.ensureUnlocked(siteCall()), prompts.ask(siteCall(), question, 1)];
    const errors = Promise.all(calls.map((call) => call.catch(({ message }) => message)));
    await eventually(async () => expect(await prompts.list()).toHaveLength(2));
    browser.closeWindow(await window());
    expect(await errors).toEqual(Array(2).fill('The user rejected the request.'));
  });

  it('a frame is told so', async () => {
    const { prompts, vault } = await setUp();
    await vault.lock();
    expect(await codeOf(prompts.ensureUnlocked(siteCall({ mayPrompt: false })))).toBe('locked');
  });
});

it('keeps a closed unlock window closed, through a restart, until the user acts', async () => {
  const { prompts, browser, vault, platform, window, start } = await setUp();
  await vault.lock();
  const first = codeOf(prompts.ensureUnlocked(siteCall()));
  browser.closeWindow(await window(1));
  expect(await first).toBe('rejected');
  await eventually(() => expect(platform.shown.isAppWaiting).toBe(true));

  const restarted = start();
  expect(await codeOf(restarted.ensureUnlocked(siteCall({ hasGesture: false })))).toBe('locked');
  expect(await codeOf(restarted.ask(siteCall({ pressedAt: 1 }), question, 1))).toBe('locked');
  expect(browser.opened).toHaveLength(1);
  browser.closeTab(1);
  await eventually(() => expect(platform.shown.isAppWaiting).toBe(false));

  const clicked = restarted.ensureUnlocked(siteCall({ pressedAt: Date.now() + 1 }));
  expect(await window(2)).toBe('unlock');
  await vault.unlock(PASSWORD);
  await clicked;
});
