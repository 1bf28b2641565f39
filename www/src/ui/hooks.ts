import type { RefObject } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { Cancelled, Core, messageOf } from "../core/client";
import type { Item } from "../core/types";
import { dropTaker } from "../state/files";
import { type Activity, pace, showFailure } from "../state/job";
import type { Running } from "../state/operations";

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

const memories = new WeakMap<object, Map<string, unknown>>();

/** Like `useState`, but the value lives as long as `owner`, so that it survives a visit to another view. */
export function useRemembered<T>(owner: object, name: string, first: T): [T, (value: T) => void] {
  const memory = memories.get(owner) ?? new Map<string, unknown>();
  memories.set(owner, memory);
  const [, redraw] = useState({});
  const remember = (value: T): void => {
    memory.set(name, value);
    redraw({});
  };
  return [memory.has(name) ? (memory.get(name) as T) : first, remember];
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

/** A worker that lives as long as the calling component. */
export function useCore(): Core {
  const core = useMemo(() => new Core(), []);
  useEffect(() => () => core.stop(), [core]);
  return core;
}

/** Gives dropped files to `take` while the calling component is shown. */
export function useDrops(take: (items: Item[]) => void): void {
  useLayoutEffect(() => {
    dropTaker.value = take;
    return () => {
      dropTaker.value = undefined;
    };
  }, []);
}

export interface Work {
  activity: Activity | undefined;
  error: string | undefined;
  wasCancelled: boolean;
  /** Ends the work that was started before. */
  start(label: string, work: (running: Running) => Promise<void>): void;
}

/** Long work that belongs to the calling component, and ends with it. */
export function useWork(): Work {
  const [state, setState] = useState<Partial<Omit<Work, "start">>>({});
  const current = useRef<AbortController | undefined>(undefined);
  useLayoutEffect(() => () => current.current?.abort(), []);
  const start: Work["start"] = (label, work) => {
    current.current?.abort();
    const [stop, timed] = [new AbortController(), pace()];
    current.current = stop;
    const show = (next: typeof state): void => void (current.current === stop && setState(next));
    const report = (fraction: number): void => {
      if (!stop.signal.aborted) show({ activity: { label, ...timed(fraction), cancel: () => stop.abort() } });
    };
    const end = (reason: unknown): void => {
      const isChosen = reason instanceof Cancelled || (reason instanceof DOMException && reason.name === "AbortError");
      stop.abort();
      show(isChosen ? { wasCancelled: true } : { error: messageOf(reason) });
    };
    report(0);
    work({ signal: stop.signal, report }).then(() => show({}), end);
  };
  return { activity: state.activity, error: state.error, wasCancelled: state.wasCancelled ?? false, start };
}
