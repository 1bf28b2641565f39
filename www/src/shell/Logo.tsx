import type { VNode } from "preact";
import { atStart } from "../state/navigation";

export function Logo(): VNode {
  const showStart = (): void => {
    atStart.value = true;
  };
  return (
    <button type="button" class="logo" title="To the start page" onClick={showStart}>
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <path fill="var(--payload)" d="M0 0h10v4H0zM0 6h4v4H0zM6 12h10v4H6z" />
        <path fill="var(--padding)" d="M12 0h4v4h-4zM0 12h4v4H0z" />
        <path fill="var(--orphan)" d="M6 6h10v4H6z" />
      </svg>
      Sectorscope
    </button>
  );
}
