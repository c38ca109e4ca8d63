// What the user sees of moving in. The code that reads the old storage loads only where there is some.
import { MOVE_IN } from '../../../lib/provider/moving-in.ts';
import type { Web5Provider } from '../../../lib/provider/types.ts';
import { failure } from '../errors.ts';
import { createPanel, type Panel } from '../panel.ts';
import type { MoveInOptions, MoveInResult } from '../types.ts';
import { afterClick, hasGesture } from '../wallet.ts';
import { hasStore, MESSAGES } from './level.ts';

/** Set in `localStorage` once the move has ended or the user has declined it, so that it is not offered again. */
const SETTLED = 'bearer-wallet.moveIn';
/** The schemas that moved, which the site asks for again when it next has to connect. */
const SCHEMAS = 'bearer-wallet.movedSchemas';

export function movedSchemas(): { schema: string }[] {
  try {
    return JSON.parse(localStorage.getItem(SCHEMAS) ?? '[]').map((schema: string) => ({ schema }));
  } catch {
    return [];
  }
}

const count = (records: number): string =>
  `${records.toLocaleString('en')} record${records === 1 ? '' : 's'}`;

function tellOfRefusals({ moved, refused }: MoveInResult): void {
  if (refused.length === 0) return;
  console.warn('These records did not move into the wallet:', refused);
  const notice = createPanel();
  const text = `Moved ${count(moved)}. The wallet could not take ${count(refused.length)}, which this site still has.`;
  void notice.ask(text, { close: 'Close', retry: 'Try again next time' }).then((choice) => {
    if (choice === 'retry') localStorage.removeItem(SETTLED);
    notice.close();
  });
}

/** The offer's words and the move itself, where this site has something to move. */
async function prepare(wallet: Web5Provider, panel: Panel, options: MoveInOptions) {
  if (!(await hasStore(MESSAGES))) return undefined;
  const { findStranded, move } = await import('./move.ts');
  const stranded = await findStranded();
  if (!stranded) return undefined;
  return {
    text: `This app has your identity and ${count(stranded.records.length)} in this browser. Your wallet can take them over.`,
    label: 'Move into wallet',
    async run(): Promise<MoveInResult> {
      const result = await move(wallet, stranded, {
        ...options,
        onProgress(progress) {
          panel.showProgress('Moving your records. Keep this page open.', progress.done, progress.total);
          options.onProgress?.(progress);
        },
      });
      localStorage.setItem(SETTLED, 'moved');
      localStorage.setItem(SCHEMAS, JSON.stringify(stranded.schemas));
      tellOfRefusals(result);
      return result;
    },
  };
}

/** For the app's own button: moves whatever was settled before. */
export async function moveOnRequest(
  wallet: Web5Provider,
  panel: Panel,
  options: MoveInOptions,
): Promise<MoveInResult | undefined> {
  if (!(MOVE_IN in wallet))
    throw failure('unavailable', 'This wallet cannot move an identity in. Update it.');
  const offer = await prepare(wallet, panel, options);
  return offer && (hasGesture() ? offer.run() : afterClick(panel, offer, offer.run));
}

/** Resolves whether the user moved in. A move that was cut short is offered again at the next load. */
export async function offerMove(wallet: Web5Provider, panel: Panel, displayName?: string): Promise<boolean> {
  const offer = await (async () =>
    MOVE_IN in wallet && !localStorage.getItem(SETTLED)
      ? prepare(wallet, panel, { displayName })
      : undefined)()
    // Storage that is blocked or damaged must not keep the user out of the app.
    .catch((error) => console.warn('The storage of @web5/api could not be read:', error));
  if (!offer) return false;
  const buttons = { move: offer.label, later: 'Not now', never: 'Don’t ask again' };
  for (let problem = ''; ; ) {
    const choice = await panel.ask(problem + offer.text, buttons);
    if (choice === 'never') localStorage.setItem(SETTLED, 'declined');
    if (choice !== 'move') return false;
    try {
      await offer.run();
      return true;
    } catch (error) {
      problem = `The move did not finish. ${(error as Error).message} `;
    }
  }
}
