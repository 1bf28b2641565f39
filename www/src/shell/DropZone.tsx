import type { VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import type { Item } from "../core/types";
import { addBackups } from "../state/backups";
import { addFiles, dropTaker } from "../state/files";
import { showFailure } from "../state/job";
import { shownCollection } from "../state/navigation";
import { droppedItems } from "./dropped";

function takerAt({ target }: DragEvent): (items: Item[]) => void {
  const collection = shownCollection.peek();
  const isBackup = collection && target instanceof Element && target.closest(".drop-backup");
  return dropTaker.peek() ?? (isBackup ? (items) => void addBackups(collection, items).catch(showFailure) : addFiles);
}

/** Makes the whole window take dropped files. */
export function DropZone(): VNode | null {
  const [depth, setDepth] = useState(0);
  useLayoutEffect(() => {
    const listening = new AbortController();
    const on = (
      type: "dragenter" | "dragleave" | "dragover" | "drop",
      act: (transfer: DataTransfer, event: DragEvent) => void,
    ): void => {
      const listener = (event: DragEvent): void => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        act(event.dataTransfer, event);
      };
      addEventListener(type, listener, { signal: listening.signal });
    };
    // Each element under the pointer enters and leaves by itself, so they are counted.
    on("dragenter", () => setDepth((last) => last + 1));
    on("dragleave", () => setDepth((last) => Math.max(0, last - 1)));
    on("dragover", () => undefined);
    on("drop", (transfer, event) => {
      setDepth(0);
      droppedItems(transfer).then(takerAt(event), showFailure);
    });
    return () => listening.abort();
  }, []);
  if (depth === 0 || dropTaker.value) return null;
  return (
    <div class="drop-cover">
      <p>Drop to open. Nothing is uploaded.</p>
      {shownCollection.value && <p class="drop-backup">Drop here to add it as a backup of what is open.</p>}
    </div>
  );
}
