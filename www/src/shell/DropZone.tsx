import type { VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { addFiles, dropTaker } from "../state/files";
import { showFailure } from "../state/job";
import { droppedItems } from "./dropped";

/** Makes the whole window take dropped files. */
export function DropZone(): VNode | null {
  const [depth, setDepth] = useState(0);
  useLayoutEffect(() => {
    const listening = new AbortController();
    const on = (type: "dragenter" | "dragleave" | "dragover" | "drop", act: (transfer: DataTransfer) => void): void => {
      const listener = (event: DragEvent): void => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        act(event.dataTransfer);
      };
      addEventListener(type, listener, { signal: listening.signal });
    };
    // Each element under the pointer enters and leaves by itself, so they are counted.
    on("dragenter", () => setDepth((last) => last + 1));
    on("dragleave", () => setDepth((last) => Math.max(0, last - 1)));
    on("dragover", () => undefined);
    on("drop", (transfer) => {
      setDepth(0);
      droppedItems(transfer).then(dropTaker.peek() ?? addFiles, showFailure);
    });
    return () => listening.abort();
  }, []);
  return depth > 0 ? <div class="drop-cover">Drop to open. Nothing is uploaded.</div> : null;
}
