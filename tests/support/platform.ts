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

function memoryFiles() {
  const files = new Map();
  const open = async (name) => new Blob(files.get(name).parts);
  return {
    files,
    open,
    async create(options) {
      const name = crypto.randomUUID();
      const file = { createdAt: Date.now(), parts: [], ...options };
      files.set(name, file);
      return {
        name,
        append: async (bytes) => void file.parts.push(bytes.slice()),
        finish: () => open(name),
        remove: async () => void files.delete(name),
      };
    },
    async removeOlderThan(time) {
      for (const [name, { createdAt }] of files) if (createdAt < time) files.delete(name);
    },
    async removeThoseInClear() {
      for (const [name, { inClear }] of files) if (inClear) files.delete(name);
    },
  };
}

/** Prompts wait unseen for `approve` or `reject`, and tabs never close. */
const NO_WINDOWS = {
  open: async () => 0,
  close: async () => {},
  isOpen: async () => true,
  onClosed: () => () => {},
  tab: async () => ({}),
  onTabClosed: () => () => {},
};

/** The browser's services in memory. Pass the stores of an earlier one to act as a restarted worker. */
export function memoryPlatform({ session = memoryStore(), local = memoryStore() } = {}) {
  const alarms = new Map();
  const screenLock = createEmitter();
  const linkClicks = createEmitter();
  const siteInput = createEmitter();
  const updates = createEmitter();
  const shown = { notices: [], badge: 0, isAppWaiting: false, routes: [], siteEvents: [] };
  return {
    session,
    local,
    shown,
    scratch: memoryFiles(),
    windows: NO_WINDOWS,
    every(name, _minutes, task) {
      alarms.set(name, task);
      return () => alarms.get(name) === task && alarms.delete(name);
    },
    onLinkClicked: linkClicks.subscribe,
    onSiteInput: siteInput.subscribe,
    typeIn: siteInput.emit,
    clickLink: linkClicks.emit,
    tellSite: async (origin, type, detail) => void shown.siteEvents.push({ origin, type, detail }),
    redirectGateway: async (relay) => {
      shown.gatewayRelay = relay;
    },
    answerCredentialRequests: async (isOn) => {
      shown.answersCredentialRequests = isOn;
    },
    onUpdate: updates.subscribe,
    update: updates.emit,
    ring: (name) => alarms.get(name)(),
    onScreenLock: screenLock.subscribe,
    lockScreen: screenLock.emit,
    stayAwake: (work) => work,
    notify: async (notice) => void shown.notices.push(notice),
    setBadge: async (count) => {
      shown.badge = count;
    },
    setAppWaiting: async (isWaiting) => {
      shown.isAppWaiting = isWaiting;
    },
    openDashboard: async (route) => void shown.routes.push(route),
  };
}
