/** Runs `work` once fewer than the limit are running under the same key, in the order of arrival. */
export type Slots = <Result>(key: string, work: () => Promise<Result>) => Promise<Result>;

export function createSlots(limit: number): Slots {
  const lanes = new Map<string, { running: number; waiting: (() => void)[] }>();

  return async (key, work) => {
    const lane = lanes.get(key) ?? { running: 0, waiting: [] };
    lanes.set(key, lane);
    if (lane.running < limit) lane.running++;
    else await new Promise<void>((resolve) => lane.waiting.push(resolve));
    try {
      return await work();
    } finally {
      const next = lane.waiting.shift();
      if (next) next();
      else if (--lane.running === 0) lanes.delete(key);
    }
  };
}
