import type { Subscribe, Unsubscribe } from '../../base/emitter.ts';
import type { ScratchFiles } from '../../base/scratch-files.ts';
import type { TellSite } from '../../provider/contract.ts';

/** Holds JSON values. */
export interface KeyValueStore {
  get<Value>(key: string): Promise<Value | undefined>;
  set(key: string, value: unknown): Promise<void>;
  remove(key: string): Promise<void>;
}

/** What prompts and visits need of the browser's windows and tabs. */
export interface Windows {
  /** Opens the window of a prompt, or finds the one that a stopped worker had just opened. */
  open(promptId: string): Promise<number>;
  close(windowId: number): Promise<void>;
  isOpen(windowId: number): Promise<boolean>;
  onClosed: Subscribe<number>;
  /** Nothing for a closed tab. A page that the wallet has no access to has the origin `null`. */
  tab(tabId: number): Promise<{ origin?: string } | undefined>;
  /** While anyone listens, every tab that closes wakes the worker. */
  onTabClosed: Subscribe<number>;
}

/** A temporary file that is being written. */
/** What the content script that watches links sends. */
export interface LinkClick {
  walletLink: string;
}

/** What features need of the browser, so that they also run in Node. */
export interface Platform {
  /** Memory that outlives the worker, and ends with the browser. Content scripts cannot read it. */
  session: KeyValueStore;
  /** Disk, apart from the database. Content scripts can read it in Firefox: nothing private goes here. */
  local: KeyValueStore;
  scratch: ScratchFiles;
  windows: Windows;
  /** Runs `task` periodically, waking the worker for it. Call it synchronously at start. */
  every(name: string, minutes: number, task: () => unknown): Unsubscribe;
  onScreenLock: Subscribe;
  /** The user clicked a link that is meant for a wallet. The origin is the browser's word. */
  onLinkClicked: Subscribe<{ link: string; origin: string }>;
  /** The user typed, clicked or scrolled in a page of this origin that has called the wallet. */
  onSiteInput: Subscribe<string>;
  /** Keeps the worker running until `work` ends. */
  stayAwake<Result>(work: Promise<Result>): Promise<Result>;
  /** A click opens the dashboard at `route`. */
  notify(notice: { title: string; message: string; route: string }): Promise<void>;
  /** Shows on the toolbar how many payments are under way. */
  setBadge(count: number): Promise<void>;
  /** Shows beside that whether an app waits for an unlock. */
  setAppWaiting(isWaiting: boolean): Promise<void>;
  openDashboard(route: string): Promise<void>;
  /** Fires an event on `window.web5` in all of an origin's documents. */
  tellSite: TellSite;
  /** Sends pages' requests for TBD's closed did:dht gateway to this relay, or nowhere. It outlasts the browser. */
  redirectGateway(relay: string | undefined): Promise<void>;
  /** Whether pages' calls to the Digital Credentials API reach the wallet. It outlasts the browser, but not an update. */
  answerCredentialRequests(isOn: boolean): Promise<void>;
  /** The extension was installed or updated. */
  onUpdate: Subscribe;
}
