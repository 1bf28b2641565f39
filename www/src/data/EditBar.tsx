import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import { count } from "../core/format";
import { history, isUnsaved, step } from "../state/edits";
import { showFailure } from "../state/job";

const move = (direction: -1 | 1): void => void step(direction).catch(showFailure);

function onKeyDown(event: KeyboardEvent): void {
  const key = event.key.toLowerCase();
  // A text box has its own undo, and a dialog shows a plan of the edits as they are.
  if (
    !(event.ctrlKey || event.metaKey) ||
    !"zy".includes(key) ||
    (event.target as Element).closest("input, textarea, dialog")
  )
    return;
  event.preventDefault();
  move(key === "y" || event.shiftKey ? 1 : -1);
}

export function EditBar({ onSave }: { onSave(): void }): VNode {
  const { changes, cursor } = history.value;
  useEffect(() => {
    addEventListener("keydown", onKeyDown);
    return () => removeEventListener("keydown", onKeyDown);
  }, []);
  return (
    <>
      <span class="segments">
        <button type="button" disabled={cursor === 0} onClick={() => move(-1)}>
          Undo
        </button>
        <button type="button" disabled={cursor === changes.length} onClick={() => move(1)}>
          Redo
        </button>
      </span>
      {cursor > 0 && (
        <button type="button" class={isUnsaved.value ? "primary" : ""} onClick={onSave}>
          Save {count(cursor, "edit")}…
        </button>
      )}
    </>
  );
}
