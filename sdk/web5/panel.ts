// The small panel that the stand-in shows in a corner of the app. It takes no focus and covers little.

const STYLE = `
  :host { all: initial; }
  section {
    position: fixed; z-index: 2147483647; inset-inline-end: 16px; bottom: 16px; box-sizing: border-box;
    width: min(340px, 100vw - 32px); padding: 16px; border: 1px solid #8b8b96; border-radius: 12px;
    font: 14px/1.45 system-ui, sans-serif; color: var(--text); background: var(--ground);
    box-shadow: 0 6px 24px #0003; overflow-wrap: anywhere;
    --text: #1b1b20; --ground: #fff; --accent: #4338ca;
  }
  @media (prefers-color-scheme: dark) { section { --text: #f2f2f5; --ground: #1e1e24; --accent: #a5b4fc; } }
  p { margin: 0; }
  strong { display: block; font: 600 28px/1.4 ui-monospace, monospace; letter-spacing: 0.25em; }
  progress { width: 100%; margin-top: 8px; accent-color: var(--accent); }
  div:has(> button) { display: flex; flex-wrap: wrap; gap: 8px; margin-top: 12px; }
  button {
    padding: 8px 12px; border: 1px solid #8b8b96; border-radius: 8px; font: inherit; font-weight: 600;
    color: inherit; background: none; cursor: pointer;
  }
  button:first-child { border-color: var(--accent); color: var(--ground); background: var(--accent); }
  button:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; }
  :is(strong, progress)[hidden] { display: none; }
`;

export interface Panel {
  /** Resolves the key of the button that the user presses, while that still counts as a gesture. */
  ask<Key extends string>(text: string, buttons: Record<Key, string>): Promise<Key>;
  showPin(pin: string): void;
  showProgress(text: string, done: number, total: number): void;
  close(): void;
}

function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** Nothing is added to the page until there is something to show. */
export function createPanel(): Panel {
  const host = document.createElement('bearer-wallet-panel');
  const root = host.attachShadow({ mode: 'open' });
  // Unlike a style element, a constructed sheet passes a strict Content-Security-Policy.
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(STYLE);
  root.adoptedStyleSheets = [sheet];
  const text = element('p');
  const pin = element('strong', { 'data-testid': 'pin' });
  const progress = element('progress', { 'aria-label': 'Records moved' });
  const buttons = element('div');
  const status = element('div', { role: 'status' }, text, pin);
  root.append(element('section', { 'aria-label': 'Wallet' }, status, progress, buttons));

  function show(words: string, extra?: HTMLElement): void {
    if (!host.isConnected) (document.body ?? document.documentElement).append(host);
    if (text.textContent !== words) text.textContent = words;
    for (const part of [pin, progress]) part.hidden = part !== extra;
    buttons.replaceChildren();
  }

  return {
    ask: <Key extends string>(words: string, labels: Record<Key, string>) =>
      new Promise<Key>((resolve) => {
        show(words);
        for (const key of Object.keys(labels) as Key[]) {
          const button = element('button', { type: 'button' }, labels[key]);
          button.onclick = () => resolve(key);
          buttons.append(button);
        }
      }),
    showPin(digits) {
      pin.textContent = digits;
      show('Approve in your wallet if it shows this PIN.', pin);
    },
    showProgress(words, done, total) {
      Object.assign(progress, { max: total, value: done });
      show(words, progress);
    },
    close: () => host.remove(),
  };
}
