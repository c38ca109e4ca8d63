// What comes along when a value is copied from a chat, a mail, a config file or an address bar.

/** `url:`, `"server":`, `export DWN_URL=`. The colon needs a space or a quote, or `did:` and `https:` would be names. */
const NAME = /^(?:export\s+)?(?:[A-Za-z_][\w-]*\s*(?:=\s*|:\s+)|"[\w-]+"\s*:\s*)(?=[^\s/])/;
const MARKDOWN_LINK = /^\[[^\]]*\]\((.*)\)$/;
const OPENING = `"'“”‘’„«»<([\`*`;
const CLOSING = `"'“”‘’«»>)]\`*,;.`;

function unwrapped(text: string): string {
  let [from, to] = [0, text.length];
  // The bracket of an IPv6 host is part of it.
  const isHost = (): boolean => /^\[[\da-f]*:[\da-f:.]*\]/i.test(text.slice(from, from + 50));
  while (from < to && OPENING.includes(text.charAt(from)) && !isHost()) from++;
  const endsHost = (): boolean => /\[[\da-f]*:[\da-f:.]*\]$/i.test(text.slice(Math.max(from, to - 50), to));
  while (from < to && CLOSING.includes(text.charAt(to - 1)) && !endsHost()) to--;
  return text.slice(from, to).trim();
}

/** One address, DID or link: on one line, without invisible characters, quotes, a name before it or a stop after it. */
export function cleanTyped(typed: string): string {
  const line = typed
    .replace(/\p{Cf}/gu, '')
    .split(/[\r\n]/)
    .map((part) => part.trim())
    .join('');
  const value = unwrapped(
    line
      .replace(/^[-•]\s+/, '')
      .replace(NAME, '')
      .replace(MARKDOWN_LINK, '$1'),
  );
  return unwrapped(value);
}

/** Items as people type them: one a line, or parted by spaces, commas or semicolons, also as a JSON list. */
export function splitTypedList(text: string): string[] {
  return text
    .split(/[\s,;]+/)
    .map(cleanTyped)
    .filter((item) => /[\p{L}\p{N}]/u.test(item));
}
