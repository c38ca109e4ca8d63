import type { Web5Provider } from '../../lib/provider/types.ts';

export function find<Found extends HTMLElement = HTMLElement>(
  selector: string,
  within: ParentNode = document,
): Found {
  const element = within.querySelector<Found>(selector);
  if (!element) throw new Error(`The page has no ${selector}.`);
  return element;
}

export function fromTemplate(id: string): HTMLElement {
  return find('*', find<HTMLTemplateElement>(`#${id}`).content).cloneNode(true) as HTMLElement;
}

function showProblem(message: string): void {
  Object.assign(find('#problem'), { textContent: message, hidden: message === '' });
}

/** Runs what the user asked for, and shows why if it fails. */
export async function attempt(work: () => Promise<unknown>): Promise<void> {
  showProblem('');
  await work().catch((error: Error) => showProblem(error.message));
}

export function onSubmit(form: HTMLElement, work: (text: string) => Promise<unknown>): void {
  form.addEventListener('submit', async (event) => {
    event.preventDefault();
    if (form.ariaBusy) return;
    form.ariaBusy = 'true';
    await attempt(() => work(find<HTMLTextAreaElement>('textarea', form).value));
    form.ariaBusy = null;
  });
}

export function withWallet(start: (web5: Web5Provider) => Promise<void> | void): void {
  const { web5 } = window;
  if (web5) void attempt(async () => start(web5));
  else showProblem('This page needs a Web5 wallet. Install Bearer Wallet, then reload.');
}
