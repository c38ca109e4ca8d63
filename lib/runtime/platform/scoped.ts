import type { Subscribe, Unsubscribe } from '../../base/emitter.ts';
import type { Tasks } from '../tasks.ts';
import type { KeyValueStore, Platform } from './types.ts';

/**
 * The platform as one start of the features has it. Once they stop, its listeners are gone and its calls
 * reject, so that work which is still under way cannot undo what the next start does.
 */
export function scopePlatform(platform: Platform, tasks: Tasks): Platform {
  const { signal } = tasks;
  const { session, local, windows } = platform;
  const subscriptions = new Set<Unsubscribe>();
  signal.addEventListener('abort', () => {
    for (const unsubscribe of subscriptions) unsubscribe();
  });

  function untilStop(unsubscribe: Unsubscribe): Unsubscribe {
    if (signal.aborted) unsubscribe();
    subscriptions.add(unsubscribe);
    return () => {
      subscriptions.delete(unsubscribe);
      unsubscribe();
    };
  }

  const call =
    <Input extends unknown[], Result>(method: (...input: Input) => Promise<Result>) =>
    (...input: Input): Promise<Result> =>
      signal.aborted ? Promise.reject(signal.reason) : method(...input);

  const event =
    <Event>(name: string, subscribe: Subscribe<Event>): Subscribe<Event> =>
    (listener) =>
      untilStop(subscribe((heard) => void tasks.run(name, () => listener(heard))));

  const store = (values: KeyValueStore): KeyValueStore => ({
    get: (key) => values.get(key),
    set: call((key, value) => values.set(key, value)),
    remove: call((key) => values.remove(key)),
  });

  return {
    session: store(session),
    local: store(local),
    scratch: { ...platform.scratch, create: call((options) => platform.scratch.create(options)) },
    windows: {
      ...windows,
      open: call(windows.open),
      close: call(windows.close),
      onClosed: event('a window closed', windows.onClosed),
      onTabClosed: event('a tab closed', windows.onTabClosed),
    },
    every: (name, minutes, task) => untilStop(platform.every(name, minutes, () => tasks.run(name, task))),
    onScreenLock: event('the screen locked', platform.onScreenLock),
    onLinkClicked: event('a link was clicked', platform.onLinkClicked),
    onSiteInput: event('input in a site', platform.onSiteInput),
    stayAwake: platform.stayAwake,
    notify: call(platform.notify),
    setBadge: call(platform.setBadge),
    setAppWaiting: call(platform.setAppWaiting),
    openDashboard: call(platform.openDashboard),
    tellSite: call(platform.tellSite),
    redirectGateway: call(platform.redirectGateway),
    answerCredentialRequests: call(platform.answerCredentialRequests),
    onUpdate: event('the wallet was updated', platform.onUpdate),
  };
}
