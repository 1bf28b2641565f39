import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import type { Item } from "../core/types";
import { addBackups } from "../state/backups";
import { addFiles, dropTaker } from "../state/files";
import { showFailure } from "../state/job";
import { shownCollection } from "../state/navigation";
import { expectFolder, folderInput } from "../ui/Pickers";
import { droppedItems, isOneFolder, needsInputForFolders } from "./dropped";

function takerAt({ clientX, clientY }: DragEvent): (items: Item[]) => void {
  const collection = shownCollection.peek();
  const isBackup =
    collection && document.elementsFromPoint(clientX, clientY).some((element) => element.matches(".drop-backup"));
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
        // The input takes a drag only if the page leaves that to it.
        const isLeftToInput = event.target === folderInput() && (type !== "drop" || isOneFolder(event.dataTransfer));
        if (!isLeftToInput) event.preventDefault();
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
      if (event.defaultPrevented) droppedItems(transfer).then(takerAt(event), showFailure);
      else expectFolder(takerAt(event));
    });
    return () => listening.abort();
  }, []);
  useEffect(() => {
    const input = folderInput();
    if (!input || !needsInputForFolders) return undefined;
    // It must outlast the drop event, after which the browser gives it the folder.
    const timer = setTimeout(() => input.toggleAttribute("hidden", depth === 0));
    return () => clearTimeout(timer);
  }, [depth === 0]);
  if (depth === 0 || dropTaker.value) return null;
  return (
    <div class="drop-cover">
      <p>Drop to open. Nothing is uploaded.</p>
      {shownCollection.value && <p class="drop-backup">Drop here to add it as a backup of what is open.</p>}
    </div>
  );
}
