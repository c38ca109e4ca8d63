const PINS = 10_000;
// The largest multiple of PINS in 16 bits. Draws beyond it would favour the low PINs.
const FAIR_RANGE = 60_000;

/** Four random digits. */
export function randomPin(): string {
  const [draw = FAIR_RANGE] = crypto.getRandomValues(new Uint16Array(1));
  return draw < FAIR_RANGE ? String(draw % PINS).padStart(4, '0') : randomPin();
}
