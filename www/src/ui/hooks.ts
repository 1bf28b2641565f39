import type { RefObject } from "preact";
import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import { showFailure } from "../state/job";

/** The latest answer to a question for a worker. The last answer stays while a new one is on its way. */
export function useAnswer<T>(ask: () => Promise<T> | undefined, inputs: unknown[]): T | undefined {
  const [answer, setAnswer] = useState<T | undefined>(undefined);
  useLayoutEffect(() => {
    let current = true;
    const asked = ask();
    if (!asked) setAnswer(undefined);
    asked?.then((value) => current && setAnswer(value)).catch((error: unknown) => current && showFailure(error));
    return () => {
      current = false;
    };
  }, [...inputs]);
  return answer;
}

export interface Size {
  width: number;
  height: number;
}

export function useSize(element: RefObject<HTMLElement | null>): Size {
  const [size, setSize] = useState<Size>({ width: 0, height: 0 });
  useLayoutEffect(() => {
    const target = element.current;
    if (!target) return;
    const measure = (): void => {
      const { clientWidth: width, clientHeight: height } = target;
      setSize((last) => (last.width === width && last.height === height ? last : { width, height }));
    };
    const observer = new ResizeObserver(measure);
    observer.observe(target);
    measure();
    return () => observer.disconnect();
  }, [element]);
  return size;
}

/** True once `active` has lasted this long, so that quick work shows no progress at all. */
export function useDelayed(active: boolean, milliseconds: number): boolean {
  const [elapsed, setElapsed] = useState(false);
  useEffect(() => {
    setElapsed(false);
    const timer = active ? setTimeout(() => setElapsed(true), milliseconds) : undefined;
    return () => clearTimeout(timer);
  }, [active, milliseconds]);
  return active && elapsed;
}
