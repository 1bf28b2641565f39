import type { ComponentChildren, VNode } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import type { GuidePage } from "../state/guide";
import { failure } from "../state/job";
import { StatusMark } from "./controls";
import { GuideLink } from "./GuideLink";

interface Props {
  title: string;
  guide: GuidePage;
  kind?: "narrow" | "wide";
  /** Stays in view below the scrolling body. It comes first for the keyboard, since a body can be long. */
  footer?: ComponentChildren;
  onClose(): void;
  children: ComponentChildren;
}

export function Dialog({ title, guide, kind, footer, onClose, children }: Props): VNode {
  const id = useId();
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    failure.value = undefined;
    dialog.current?.showModal();
    dialog.current?.querySelector("h2")?.focus();
    return () => {
      failure.value = undefined;
    };
  }, []);
  // A button that goes away would leave the keyboard nowhere.
  useLayoutEffect(() => {
    if (document.activeElement === document.body) dialog.current?.querySelector("h2")?.focus();
  });
  return (
    <dialog ref={dialog} class={kind} aria-labelledby={id} onClose={onClose}>
      <header class="toolbar">
        <h2 id={id} class="grow" tabIndex={-1}>
          {title}
        </h2>
      </header>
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
      <div class="dialog-body">{children}</div>
      <div class="toolbar dialog-corner">
        <GuideLink page={guide}>Guide</GuideLink>
        <button type="button" onClick={() => dialog.current?.close()}>
          Close
        </button>
      </div>
    </dialog>
  );
}
