// A clock that can skip. Importing this file replaces the process's clocks and timers. All wallets share the
// process, so each worker runs in an async context of its own, which says whose timer or request something is.
import { AsyncLocalStorage } from 'node:async_hooks';

const workers = new AsyncLocalStorage();
const real = { Date, setTimeout, setInterval, clearTimeout, timeout: AbortSignal.timeout };
const timers = new Map();
let skipped = 0;

/** `{ skew, hasQuit }` and more, or nothing for the simulation's own code and the providers'. */
export const currentWorker = () => workers.getStore();
export const runAs = (worker, work) => workers.run(worker, work);

const trueNow = () => real.Date.now() + skipped;
const now = () => trueNow() + (currentWorker()?.skew ?? 0);

globalThis.Date = new Proxy(real.Date, {
  construct: (_date, parts, target) => Reflect.construct(real.Date, parts.length ? parts : [now()], target),
  get: (_date, name) => (name === 'now' ? now : real.Date[name]),
});

/** Milliseconds that no skip moves. */
export const realTime = performance.now.bind(performance);
performance.now = () => realTime() + (currentWorker() ? skipped : 0);

globalThis.setTimeout = (callback, delay = 0, ...rest) => {
  const worker = currentWorker();
  if (!worker) return real.setTimeout(callback, delay, ...rest);
  const fire = () => {
    clearTimeout(timer);
    if (!worker.hasQuit) runAs(worker, () => callback(...rest));
  };
  const timer = real.setTimeout(fire, delay);
  timers.set(timer, { dueAt: trueNow() + delay, fire });
  return timer;
};

globalThis.setInterval = (callback, delay, ...rest) => {
  const worker = currentWorker();
  if (!worker) return real.setInterval(callback, delay, ...rest);
  const fire = () => {
    timers.set(timer, { dueAt: trueNow() + delay, fire });
    if (worker.hasQuit) clearInterval(timer);
    else runAs(worker, () => callback(...rest));
  };
  const timer = real.setInterval(fire, delay);
  timers.set(timer, { dueAt: trueNow() + delay, fire });
  return timer;
};

globalThis.clearTimeout = (timer) => {
  timers.delete(timer);
  real.clearTimeout(timer);
};
globalThis.clearInterval = clearTimeout;

AbortSignal.timeout = (delay) => {
  if (!currentWorker()) return real.timeout.call(AbortSignal, delay);
  const controller = new AbortController();
  setTimeout(() => controller.abort(new DOMException('The time is up.', 'TimeoutError')), delay);
  return controller.signal;
};

/** Moves every clock on, and fires the wallets' timers that fall due, as after a computer's sleep. */
export function skip(milliseconds) {
  skipped += milliseconds;
  for (const [timer, { dueAt, fire }] of [...timers]) if (dueAt <= trueNow() && timers.has(timer)) fire();
}

/** Between two lives, so that the clock stays near the servers'. */
export function resetClock() {
  for (const timer of timers.keys()) clearTimeout(timer);
  skipped = 0;
}

/** Lets a moment of real time pass. If nobody used it, and no reply is on its way, half a second is skipped. */
export async function tick(isReplyDue) {
  const before = performance.eventLoopUtilization();
  await new Promise((resolve) => real.setTimeout(resolve, 4));
  if (performance.eventLoopUtilization(before).utilization < 0.4 && !isReplyDue()) skip(500);
}
