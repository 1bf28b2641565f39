import type { ComponentChildren, VNode } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { failure } from "../state/job";
import { StatusMark } from "./controls";

interface Props {
  title: string;
  /** Stays in view below the scrolling body. */
  footer?: ComponentChildren;
  onClose(): void;
  children: ComponentChildren;
}

export function Dialog({ title, footer, onClose, children }: Props): VNode {
  const id = useId();
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    failure.value = undefined;
    dialog.current?.showModal();
    return () => {
      failure.value = undefined;
    };
  }, []);
  // A button that goes away would leave the keyboard nowhere.
  useLayoutEffect(() => {
    if (document.activeElement === document.body) dialog.current?.querySelector("h2")?.focus();
  });
  return (
    <dialog ref={dialog} aria-labelledby={id} onClose={onClose}>
      <header class="toolbar">
        <h2 id={id} class="grow" tabIndex={-1}>
          {title}
        </h2>
        <button type="button" onClick={() => dialog.current?.close()}>
          Close
        </button>
      </header>
      <div class="dialog-body">{children}</div>
      {(footer || failure.value) && (
        <footer>
          {failure.value && (
            <p class="with-mark" role="alert">
              <StatusMark status="error" />
              {failure.value}
            </p>
          )}
          {footer}
        </footer>
      )}
    </dialog>
  );
}
