import { type RefObject, useEffect, useRef, useState } from 'react';

// Longer than the gap in a double click, so a page cannot slide the button under the second half of one.
const INERT_MILLISECONDS = 600;

function isClockTick({ target }: MutationRecord): boolean {
  const element = target instanceof Element ? target : target.parentElement;
  return Boolean(element?.closest('time, [role=timer]'));
}

/**
 * Whether the user has had a moment to see `content`: not just after it appears, changes or comes to the
 * front. Handlers ask `isSettledNow`, because a click can arrive before the next render.
 */
export function useSettled(content: RefObject<HTMLElement | null>): {
  settled: boolean;
  isSettledNow(): boolean;
} {
  const [settled, setSettled] = useState(false);
  const latest = useRef(false);
  useEffect(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    function update(value: boolean): void {
      latest.current = value;
      setSettled(value);
    }
    function unsettle(): void {
      update(false);
      clearTimeout(timer);
      timer = setTimeout(() => update(true), INERT_MILLISECONDS);
    }
    const observer = new MutationObserver((records) => records.every(isClockTick) || unsettle());
    if (content.current) {
      observer.observe(content.current, { subtree: true, childList: true, characterData: true });
    }
    addEventListener('focus', unsettle);
    document.addEventListener('visibilitychange', unsettle);
    unsettle();
    return () => {
      clearTimeout(timer);
      observer.disconnect();
      removeEventListener('focus', unsettle);
      document.removeEventListener('visibilitychange', unsettle);
    };
  }, [content]);
  return { settled, isSettledNow: () => latest.current };
}
