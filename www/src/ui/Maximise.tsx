import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";

/** Makes the pane that holds it fill the window. Escape puts it back. */
export function Maximise(): VNode {
  const [isOn, setOn] = useState(false);
  useEffect(() => {
    const onKeyDown = ({ key, target }: KeyboardEvent): void => {
      // A dialog, a menu and a form each have a use of their own for the key.
      const isTaken = (target as Element).closest("dialog, form") || document.querySelector(":popover-open");
      if (key === "Escape" && !isTaken) setOn(false);
    };
    if (isOn) addEventListener("keydown", onKeyDown);
    return () => removeEventListener("keydown", onKeyDown);
  }, [isOn]);
  const title = isOn ? "Put this pane back (Esc)" : "Maximise this pane";
  return (
    <button
      type="button"
      class="maximise"
      aria-label="Maximise"
      title={title}
      aria-pressed={isOn}
      onClick={() => setOn(!isOn)}
    >
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <path d={isOn ? "M6.5 2v4.5H2M9.5 14V9.5H14" : "M2.5 7V2.5H7M13.5 9v4.5H9"} />
      </svg>
    </button>
  );
}
