import { pages } from "virtual:guide";
import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { CONTENTS, shownGuide } from "../state/guide";

function Panel({ page, isModal }: { page: string; isModal: boolean }): VNode {
  const [dialog, body] = [useRef<HTMLDialogElement>(null), useRef<HTMLDivElement>(null)];
  const turnTo = (next: string): void => {
    shownGuide.value = { page: next, isModal };
  };
  const close = (): void => {
    shownGuide.value = undefined;
  };
  useLayoutEffect(() => (isModal ? dialog.current?.showModal() : dialog.current?.show()), []);
  useLayoutEffect(() => {
    if (!body.current) return;
    // It is the project's own text, compiled when the page was built.
    body.current.innerHTML = pages[page]?.html ?? "";
    body.current.scrollTop = 0;
    dialog.current?.querySelector("h2")?.focus();
  }, [page]);
  const follow = (event: MouseEvent): void => {
    const target = (event.target as Element).closest<HTMLElement>("[data-page], .picture");
    if (!target) return;
    event.preventDefault();
    if (target.dataset.page) turnTo(target.dataset.page);
    else target.ariaPressed = String(target.ariaPressed !== "true");
  };
  const leave = (event: KeyboardEvent): void => {
    if (event.key !== "Escape") return;
    event.preventDefault();
    const enlarged = body.current?.querySelector(".picture[aria-pressed=true]");
    if (enlarged) enlarged.ariaPressed = "false";
    else dialog.current?.close();
  };
  return (
    <dialog ref={dialog} class="guide" aria-label="Guide" onClose={close} onClick={follow} onKeyDown={leave}>
      <header class="toolbar">
        <h2 class="fills" tabIndex={-1}>
          {pages[page]?.title}
        </h2>
        <button type="button" aria-label="Close the guide" onClick={() => dialog.current?.close()}>
          Close
        </button>
      </header>
      <div ref={body} class="guide-text" />
      <div class="toolbar guide-foot">
        {page !== CONTENTS && (
          <button type="button" class="link" onClick={() => turnTo(CONTENTS)}>
            ‹ All pages
          </button>
        )}
        <span class="muted at-end">Sectorscope {SECTORSCOPE_VERSION}</span>
      </div>
    </dialog>
  );
}

/** It stays open beside the work, so that its steps can be followed. */
export function Guide(): VNode | null {
  const shown = shownGuide.value;
  return shown ? <Panel key={shown.isModal} {...shown} /> : null;
}
