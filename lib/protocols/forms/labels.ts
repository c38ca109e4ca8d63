const ACRONYMS = /\b(iban|bic|swift|clabe|cvv2?|cvc2?|id|did|url|btc|ach|ifsc|upi|kyc|pin|ssn|msisdn)\b/g;

/** The lower-case words of a name in camel, snake or kebab case. */
export function wordsOf(name: string): string {
  return name
    .replace(/(\p{Ll}|\d)(?=\p{Lu})|(\p{Lu})(?=\p{Lu}\p{Ll})/gu, '$& ')
    .replace(/[\s_-]+/g, ' ')
    .trim()
    .toLowerCase();
}

/** Names that differ only in case or in the spaces around them have one key. */
export const nameKey = (name: string): string => name.trim().normalize().toLowerCase();

/** A label for a property that has no title: `accountNumber` gives "Account number". */
export function labelFor(name: string): string {
  const words = wordsOf(name.slice(0, 80)).replace(ACRONYMS, (word) => word.toUpperCase());
  return words ? words.charAt(0).toUpperCase() + words.slice(1) : 'Value';
}

const SECURITY_CODE =
  /cvv|cvc|\b(cv2|cvn|cvd|csc|cid|cav2?|ccv|pin|otp)\d?\b|(security|sec|card|verification) ?(code|value)|card ?(verification|security)|pass ?(word|code)/;

// Titles in Spanish, Portuguese, French, Italian and German.
const SECURITY_CODE_ABROAD =
  /c[oó]d(e|igo|ice) d[ei] (segur|s[eé]curit|sicurezza|verifica)|cryptogramme|sicherheitscode|kartenprüf/;

/** Whether a property's name or title is that of a card's security code, a PIN or a password. */
export function namesSecurityCode(name: string): boolean {
  const words = wordsOf(name.normalize());
  return SECURITY_CODE.test(words) || SECURITY_CODE_ABROAD.test(words);
}
