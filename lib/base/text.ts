// Controls, direction overrides and invisible characters. The joiners and variation selectors stay
// where they follow a non-ASCII character, since emoji, Persian and Indic text need them there.
const INVISIBLE = /(?![\n\t])[\p{Cc}\p{Cf}\p{Zl}\p{Zp}\p{Default_Ignorable_Code_Point}]/gu;
const SHAPING = /\u200c|\u200d|\ufe0e|\ufe0f/;
const MARK_FLOOD = /(\p{M}{4})\p{M}+/gu;

/** Someone else's text, with whatever could hide or reorder it shown as a replacement character. */
export function harmless(text: string): string {
  const unixText = text.replaceAll('\r\n', '\n');
  return unixText
    .replace(INVISIBLE, (character, index: number) =>
      SHAPING.test(character) && unixText.charCodeAt(index - 1) > 0x7f ? character : '\ufffd',
    )
    .replace(MARK_FLOOD, '$1');
}

/** Keeps both ends of a long identifier, which are what people compare. */
export function abbreviate(text: string, length = 28): string {
  if (text.length <= length) return text;
  const tail = Math.floor(length / 4);
  return `${text.slice(0, length - tail - 1)}…${text.slice(-tail)}`;
}
