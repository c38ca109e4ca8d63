import { TestSuite } from '@tbd54566975/dwn-sdk-js/tests';
import { createKeyedLock } from '../../../lib/base/locks.ts';
import { dataStoreOn } from '../../../lib/protocols/dwn/store/data-store.ts';
import { eventLogOn } from '../../../lib/protocols/dwn/store/event-log.ts';
import { messageStoreOn } from '../../../lib/protocols/dwn/store/message-store.ts';
import { taskStoreInMemory } from '../../../lib/protocols/dwn/store/task-store.ts';

/** The suite calls the stores one call at a time, so `inDraft` gives each call a draft and a commit of its own. */
export function runEngineSuite(inDraft, clear) {
  // Some tests fake the timers. A database does not run on those.
  const { setImmediate } = globalThis;
  Object.defineProperty(globalThis, 'setImmediate', {
    get: () => setImmediate,
    set() {},
    configurable: true,
  });

  const lock = createKeyedLock();
  const opens = { open: async () => {}, close: async () => {} };
  function standalone(storeOn, clearStore) {
    const call =
      (name) =>
      (tenant, ...input) =>
        lock('', () => inDraft(tenant, (draft) => storeOn(draft)[name](tenant, ...input)));
    const calls = Object.keys(storeOn()).map((name) => [name, call(name)]);
    return { ...Object.fromEntries(calls), ...opens, clear: () => lock('', clearStore) };
  }
  TestSuite.runInjectableDependentTests({
    messageStore: standalone(messageStoreOn, clear.messages),
    dataStore: standalone(dataStoreOn, clear.data),
    eventLog: standalone(eventLogOn, clear.events),
    resumableTaskStore: { ...taskStoreInMemory(), ...opens },
  });
}
