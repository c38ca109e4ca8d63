import { createHash } from 'node:crypto';

/** Choices that the seed fixes. */
export function createDice(seed) {
  let throws = 0;
  const share = () => createHash('sha256').update(`${seed} ${throws++}`).digest().readUInt32BE() / 2 ** 32;
  const below = (count) => Math.floor(share() * count);
  return { below, chance: (odds) => share() < odds, pick: (choices) => choices[below(choices.length)] };
}
