import { createEmitter } from '../../lib/base/emitter.ts';

function memoryStore() {
  const values = new Map();
  return {
    values,
    get: async (key) => (values.has(key) ? JSON.parse(values.get(key)) : undefined),
    set: async (key, value) => void values.set(key, JSON.stringify(value)),
    remove: async (key) => void values.delete(key),
  };
}

/** The browser's services in memory. Pass the stores of an earlier one to act as a restarted worker. */
export function memoryPlatform({ session = memoryStore(), local = memoryStore() } = {}) {
  const alarms = new Map();
  const screenLock = createEmitter();
  const shown = { notices: [], badge: 0, routes: [] };
  return {
    session,
    local,
    shown,
    every: (name, _minutes, task) => void alarms.set(name, task),
    ring: (name) => alarms.get(name)(),
    onScreenLock: screenLock.subscribe,
    lockScreen: screenLock.emit,
    stayAwake: (work) => work,
    notify: async (notice) => void shown.notices.push(notice),
    setBadge: async (count) => {
      shown.badge = count;
    },
    openDashboard: async (route) => void shown.routes.push(route),
  };
}
