/** The results for `first` up to `end`, in order. The next is under way while the caller deals with one. */
export async function* readingAhead<Result>(
  first: number,
  end: number,
  read: (index: number) => Promise<Result>,
): AsyncGenerator<Result> {
  function start(index: number): Promise<Result> | undefined {
    const reading = index < end ? read(index) : undefined;
    // It fails where it is awaited.
    void Promise.allSettled([reading]);
    return reading;
  }
  for (let index = first, next = start(first); next; ) {
    const current = next;
    next = start(++index);
    yield await current;
  }
}
