/** Seeded chance for the tests of random sequences. */

/** Gives `below(count)`, and `oneOf(list)`. The same seed gives the same choices. */
export function seeded(seed) {
  let state = BigInt(seed);
  const below = (count) => {
    state = BigInt.asUintN(64, state * 6364136223846793005n + 1442695040888963407n);
    return Number(state >> 33n) % count;
  };
  return { below, oneOf: (list) => list[below(list.length)] };
}
