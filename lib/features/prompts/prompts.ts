import * as v from 'valibot';
import { WalletError } from '../../base/errors.ts';
import { createKeyedLock } from '../../base/locks.ts';
import { SECOND } from '../../base/time.ts';
import { validate } from '../../base/validate.ts';
import type { SiteCall } from '../../runtime/transports/sites/call.ts';
import { createPromptQueue, type QueueDependencies, REJECTED } from './prompt-queue.ts';
import { hasRoomFor, keyOf, type Prompt, pauseLeft, UNLOCK } from './prompt-state.ts';
import type { PromptSettings } from './tables.ts';
import type { Answered, DetailsOf, Prompter, PromptKind, PromptName } from './types.ts';

export interface PromptDependencies extends QueueDependencies {
  db: PromptSettings;
}

/** `beforeShowing` runs only for a new prompt, and may throw to refuse it. */
export type Ask = <Name extends PromptName>(
  kind: PromptKind<Name>,
  details: DetailsOf<Name>,
  beforeShowing?: () => void,
) => Promise<Answered<Name>>;

export interface Prompts extends Prompter {
  /** Runs `work` as the origin's only asker, so that the next one sees the effect of this one's answer. */
  inTurn<Result>(call: SiteCall, work: (ask: Ask) => Promise<Result>): Promise<Result>;
  list(): Promise<Prompt[]>;
  /** What the window with this id stands for. */
  inWindow(id: string): Promise<Prompt[]>;
  approve(id: string, answer: unknown): Promise<void>;
  reject(id: string): Promise<void>;
  /** Ends the origin's prompts and voids its stored answers, which it could otherwise send for again. */
  withdraw(origin: string): Promise<void>;
}

const unlockPrompt: PromptKind<'unlock'> = { name: UNLOCK, answer: v.unknown() };
const rejection = (): WalletError => new WalletError(REJECTED.code, REJECTED.message);

export function createPrompts(dependencies: PromptDependencies): Prompts {
  const { db, vault } = dependencies;
  const queue = createPromptQueue(dependencies);
  const { state } = queue;
  const turns = createKeyedLock();
  const answerSchemas = new Map<string, v.GenericSchema>();
  const rejectionsSeen = new Map<string, number>();
  queue.onRejected((origin) => rejectionsSeen.set(origin, (rejectionsSeen.get(origin) ?? 0) + 1));

  function refuseWhilePaused(origin: string): void {
    const seconds = Math.ceil(pauseLeft(state, origin) / SECOND);
    if (seconds === 0) return;
    throw new WalletError('rateLimited', `Three prompts in a row were rejected. Ask again in ${seconds} s.`);
  }

  function refuseWhileClosed(call: SiteCall): void {
    const waitedIn = state.closedUnlocks[call.origin]?.tabId;
    if (UNLOCK in state.windows || !queue.closedUnlocks.holdsBack(call)) return;
    if (waitedIn === undefined) queue.flushInBackground();
    throw new WalletError(
      'locked',
      'The wallet is locked, and the user has closed its unlock window. Wait for the "unlock" event, or call again from a click.',
    );
  }

  async function show<Name extends PromptName>(
    call: SiteCall,
    kind: PromptKind<Name>,
    details: DetailsOf<Name>,
    beforeShowing?: () => void,
  ): Promise<Answered<Name>> {
    const { origin, tabId, requestId, signal } = call;
    const key = keyOf({ origin, requestId, kind: kind.name });
    answerSchemas.set(kind.name, kind.answer);
    if (!state.pending[key] && !state.outcomes[key]) {
      if (signal.aborted) throw rejection();
      if (kind.name !== 'connect') refuseWhileClosed(call);
      refuseWhilePaused(origin);
      const id = kind.name === UNLOCK ? UNLOCK : crypto.randomUUID();
      const prompt = { id, origin, tabId, requestId, kind: kind.name, details };
      if (!hasRoomFor(state, prompt)) {
        throw new WalletError(
          'rateLimited',
          'Too many prompts are open. Ask again once the user has answered.',
        );
      }
      beforeShowing?.();
      state.pending[key] = prompt;
      queue.flushInBackground();
    }
    await queue.until(() => !state.pending[key], signal);
    const abandoned = state.pending[key];
    if (abandoned) {
      queue.settle([abandoned], { error: REJECTED });
      queue.flushInBackground();
    }
    const outcome = state.outcomes[key];
    if (!outcome) throw rejection();
    if ('error' in outcome) throw new WalletError(outcome.error.code, outcome.error.message);
    const answer = validate(kind.answer, outcome.answer, 'The answer');
    return { answer, details: outcome.details as DetailsOf<Name>, answeredAt: outcome.at };
  }

  async function ensureUnlocked(call: SiteCall): Promise<void> {
    if (await vault.isUnlocked()) return;
    if (!call.mayPrompt)
      throw new WalletError('locked', 'The wallet is locked, and a frame cannot ask to unlock it.');
    await queue.claim(call);
    // An earlier unlock for this call says nothing once the wallet has locked again.
    const key = keyOf({ ...call, kind: UNLOCK });
    if ('answer' in (state.outcomes[key] ?? {})) delete state.outcomes[key];
    await show(call, unlockPrompt, undefined);
  }

  async function inTurn<Result>(call: SiteCall, work: (ask: Ask) => Promise<Result>): Promise<Result> {
    const { origin, requestId, signal } = call;
    const rejectionsBefore = rejectionsSeen.get(origin);
    const isAnothers = (prompt: Prompt): boolean =>
      prompt.origin === origin && prompt.kind !== UNLOCK && prompt.requestId !== requestId;
    const windowIsFree = (): Promise<void> => queue.until(() => !queue.prompts().some(isAnothers), signal);

    const ask: Ask = async (kind, details, beforeShowing) => {
      if (!call.mayPrompt) throw new WalletError('forbidden', 'A cross-origin frame cannot raise a prompt.');
      if ((await db.setting['apps.blocked'].get()).includes(origin)) {
        throw new WalletError('forbidden', 'The user has blocked this site.');
      }
      // The queue may not have heard of an unlock yet.
      if (await vault.isUnlocked()) delete state.closedUnlocks[origin];
      await windowIsFree();
      const answered = await show(call, kind, details, () => {
        // One "no" also answers all that queued behind that prompt.
        if (rejectionsSeen.get(origin) !== rejectionsBefore) throw rejection();
        beforeShowing?.();
      });
      await ensureUnlocked(call);
      call.noteRuling?.({ rule: 'The user approved it.' });
      return answered;
    };

    await queue.claim(call);
    // After a restart, this leaves the first turn to the call whose prompt is still open.
    await windowIsFree();
    return turns(origin, () => work(ask));
  }

  async function inWindow(id: string): Promise<Prompt[]> {
    await queue.ready();
    return queue.promptsIn(id);
  }

  return {
    ensureUnlocked,
    inTurn,
    inWindow,
    ask: (call, kind, details) => inTurn(call, (ask) => ask(kind, details)),
    list: () => queue.ready().then(queue.prompts),

    async approve(id, answer) {
      await queue.ready();
      const [prompt] = id === UNLOCK ? [] : queue.promptsIn(id);
      if (!prompt) throw new WalletError('invalidRequest', 'The site no longer waits for this answer.');
      validate(answerSchemas.get(prompt.kind) ?? v.unknown(), answer, 'The answer');
      queue.settle([prompt], { answer: answer ?? null });
      delete state.rejections[prompt.origin];
      await queue.flush();
    },

    async reject(id) {
      await queue.ready();
      queue.reject(id);
      await queue.flush();
    },

    async withdraw(origin) {
      await queue.ready();
      const error = { code: 'rejected', message: 'The permissions of this site have changed.' } as const;
      queue.settle(
        queue.prompts().filter((prompt) => prompt.origin === origin),
        { error },
      );
      delete state.closedUnlocks[origin];
      for (const [key, outcome] of Object.entries(state.outcomes)) {
        if (outcome.origin === origin) state.outcomes[key] = { origin, at: outcome.at, error };
      }
      await queue.flush();
    },
  };
}
