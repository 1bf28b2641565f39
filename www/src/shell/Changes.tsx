import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { changedBlobs, itemsOf } from "../core/blobs";
import { count } from "../core/format";
import { DownloadDialog } from "../plan/DownloadDialog";
import { isChanging, moveTo } from "../state/changes";
import { closeCollection } from "../state/files";
import { showFailure } from "../state/job";
import { type Collection, hasUnsavedChanges } from "../state/model";
import { revision } from "../state/workers";
import { StatusMark } from "../ui/controls";
import { pickFiles, pickFolder } from "../ui/Pickers";

/** The one list of changes of the working copy in view, with undo, redo and the download. */
export function Changes({ collection }: { collection: Collection }): VNode | null {
  const [isDownloading, setDownloading] = useState(false);
  const list = useRef<HTMLOListElement>(null);
  const { changes, cursor } = collection;
  const go = (to: number): void => void (isChanging.peek() || moveTo(collection, to).catch(showFailure));
  useEffect(() => {
    const onKeyDown = (event: KeyboardEvent): void => {
      const key = event.key.toLowerCase();
      // A text box has its own undo, and a dialog shows a plan of the files as they are.
      const isElsewhere =
        (event.target as Element).closest("input, textarea") || document.querySelector("dialog:modal");
      if (!(event.ctrlKey || event.metaKey) || (key !== "z" && key !== "y") || isElsewhere) return;
      event.preventDefault();
      go(collection.cursor + (key === "y" || event.shiftKey ? 1 : -1));
    };
    addEventListener("keydown", onKeyDown);
    return () => removeEventListener("keydown", onKeyDown);
  }, [collection]);
  useLayoutEffect(() => {
    const last = list.current?.children[cursor - 1] as HTMLElement | undefined;
    list.current?.scrollTo({ left: last ? last.offsetLeft + last.offsetWidth - list.current.clientWidth + 60 : 0 });
  }, [cursor, changes]);
  void revision.value;
  if (changes.length === 0 && !collection.hasDamagedSave) return null;
  return (
    <section class="changes" aria-label="Changes" aria-busy={isChanging.value}>
      <span class="segments">
        <button type="button" disabled={cursor === 0} onClick={() => go(cursor - 1)}>
          Undo
        </button>
        <button type="button" disabled={cursor === changes.length} onClick={() => go(cursor + 1)}>
          Redo
        </button>
      </span>
      <ol ref={list}>
        {changes.map(({ label, lossless }, at) => (
          <li key={at} class={at < cursor ? "" : "undone"}>
            <button
              type="button"
              aria-current={at + 1 === cursor ? "step" : undefined}
              title={at < cursor ? "Go back to just after this change" : "Undone. Redo up to here"}
              onClick={() => go(at + 1)}
            >
              <StatusMark
                status={lossless ? "healthy" : "warning"}
                label={lossless ? "Loses nothing" : "Loses something"}
              />
              {label}
            </button>
          </li>
        ))}
      </ol>
      <button
        type="button"
        class={hasUnsavedChanges(collection) ? "primary" : ""}
        disabled={(cursor === 0 && !collection.hasDamagedSave) || isChanging.value}
        onClick={() => setDownloading(true)}
      >
        Download…
      </button>
      {isDownloading && <DownloadDialog collection={collection} onClose={() => setDownloading(false)} />}
    </section>
  );
}

/** Shown once a file of the working copy has changed on disk. The browser cannot read it again unless it is chosen again. */
export function ChangedOnDisk({ collection }: { collection: Collection }): VNode | null {
  const [first, ...rest] = itemsOf([...changedBlobs.value].filter((blob) => collection.originals.has(blob)));
  if (!first) return null;
  const isFolder = collection.given === "folder" && !first.packed;
  const readAgain = (): void => void (closeCollection(collection) && (isFolder ? pickFolder() : pickFiles()));
  return (
    <p class="changed-on-disk toolbar wraps" role="alert">
      <StatusMark status="error" />
      <span class="fills">
        <b>
          {first.path}
          {rest.length > 0 && ` and ${count(rest.length, "other file")}`} changed on disk after you opened it.
        </b>{" "}
        Stop the server or close the game first: a result made now would lose what it saved.
      </span>
      <button type="button" class="primary" onClick={readAgain}>
        {collection.worlds.length > 0 ? "Read the world again…" : "Read the files again…"}
      </button>
    </p>
  );
}
