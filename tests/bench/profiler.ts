// With `--profile`: a CPU profile of the worker, and a count of its IndexedDB calls, for each piece of work.
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

/** Playwright gives no session for a service worker, so its commands travel inside the browser's. */
async function attachToWorker(context) {
  const browser = await context.browser().newBrowserCDPSession();
  const { targetInfos } = await browser.send('Target.getTargets');
  const { targetId } = targetInfos.find(({ type }) => type === 'service_worker');
  const { sessionId } = await browser.send('Target.attachToTarget', { targetId });
  let answer;
  browser.on('Target.receivedMessageFromTarget', ({ message }) => {
    const { id, result } = JSON.parse(message);
    if (id) answer(result);
  });
  const send = (method, params) =>
    new Promise((resolve, reject) => {
      answer = resolve;
      const message = JSON.stringify({ id: 1, method, params });
      browser.send('Target.sendMessageToTarget', { sessionId, message }).catch(reject);
    });
  return { send, browser };
}

/** Runs in the worker. Gives the calls since it last ran. */
function takeCounts() {
  const counted = self.indexedDbCalls;
  self.indexedDbCalls = {};
  if (counted) return counted;
  for (const { name: kind, prototype } of [IDBDatabase, IDBObjectStore, IDBIndex, IDBCursor]) {
    for (const name of Object.keys(prototype)) {
      const { value: original } = Object.getOwnPropertyDescriptor(prototype, name);
      if (typeof original !== 'function' || name === 'index') continue;
      prototype[name] = function (...input) {
        const where = name === 'transaction' ? input.slice(0, 2) : ((this.objectStore ?? this).name ?? kind);
        const label = `${name} ${where}`;
        self.indexedDbCalls[label] = (self.indexedDbCalls[label] ?? 0) + 1;
        return original.apply(this, input);
      };
    }
  }
}

async function cpuSeconds(browser) {
  const { processInfo } = await browser.send('SystemInfo.getProcessInfo');
  return new Map(processInfo.map(({ type, id, cpuTime }) => [`${type} ${id}`, cpuTime]));
}

export function createProfiler(folder) {
  return async function profiled(name, { context }, work) {
    if (!folder) return work();
    const { send, browser } = await attachToWorker(context);
    const counts = async () =>
      (await send('Runtime.evaluate', { expression: `(${takeCounts})()`, returnByValue: true })).result.value;
    await counts();
    await send('Profiler.enable');
    await send('Profiler.setSamplingInterval', { interval: 500 });
    await send('Profiler.start');
    const before = await cpuSeconds(browser);
    const result = await work();
    const cpuMilliseconds = [...(await cpuSeconds(browser))]
      .map(([process, seconds]) => [process, Math.round((seconds - (before.get(process) ?? 0)) * 1000)])
      .filter(([, spent]) => spent > 0);
    const { profile } = await send('Profiler.stop');
    const costs = { cpuMilliseconds: Object.fromEntries(cpuMilliseconds), indexedDb: await counts() };
    await mkdir(folder, { recursive: true });
    await writeFile(join(folder, `${name}.cpuprofile`), JSON.stringify(profile));
    await writeFile(join(folder, `${name}.json`), JSON.stringify(costs, null, 2));
    await browser.detach();
    return result;
  };
}
