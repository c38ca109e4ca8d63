/** Numbers from 0 to 1, by a linear congruential generator. */
export function randomFrom(seed) {
  let state = Math.imul(seed, 0x9e3779b1) ^ (seed >>> 3);
  const next = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
  next();
  return Object.assign(next, { pick: (list) => list[Math.floor(next() * list.length)] });
}

const FAULTS = ['drop', 'dropReply', 'stall', 'stallReply', 429, 500];
const FAULT_RATE = 0.15;

/** What the network does to one request, if anything. */
export const faultFrom = (random) => (random() < FAULT_RATE ? random.pick(FAULTS) : undefined);
