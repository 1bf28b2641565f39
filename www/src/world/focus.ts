import type { RefObject } from "preact";
import { useLayoutEffect } from "preact/hooks";

const FOCUSABLE = "button, select, input, summary, [tabindex]";

const lastFocused = new WeakMap<object, string>();

function nameOf(element: Element): string {
  return `${element.tagName} ${element.getAttribute("aria-label") ?? element.textContent}`;
}

/** Gives the keyboard back to the control that had it when this view of `owner` was left. */
export function useFocusMemory(view: RefObject<HTMLElement | null>, owner: object): void {
  useLayoutEffect(() => {
    const [root, name] = [view.current, lastFocused.get(owner)];
    const restore = (): void => {
      const same = [...(root?.querySelectorAll<HTMLElement>(FOCUSABLE) ?? [])].find((own) => nameOf(own) === name);
      if (name && document.activeElement === document.body)
        (same ?? root?.querySelector("canvas"))?.focus({ preventScroll: true });
    };
    const remember = ({ target }: FocusEvent): void =>
      void (target instanceof Element && lastFocused.set(owner, nameOf(target)));
    queueMicrotask(restore);
    root?.addEventListener("focusin", remember);
    return () => root?.removeEventListener("focusin", remember);
  }, [owner]);
}
