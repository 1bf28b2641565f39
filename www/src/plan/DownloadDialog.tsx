import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { count, fileName, folderOf, size } from "../core/format";
import type { DownloadList, Portion } from "../core/types";
import { type Collection, entriesOf, isChanged, shortPath, titleOf } from "../state/model";
import { isOneFile, nameOf, REMOVAL_LIST, save, sizeOfDownload } from "../state/save";
import { type Status, statusOf } from "../state/status";
import { revision, workspaceWorker } from "../state/workers";
import { ProgressBar, StatusMark } from "../ui/controls";
import { Dialog } from "../ui/Dialog";
import { useAnswer, useWork } from "../ui/hooks";
import { Consequences, Lines } from "./Consequences";

/** How the result stands: each world, or each changed file where there is no world. */
function verdictsOf(collection: Collection): [status: Status, subject: string, verdict: string][] {
  const { worlds } = collection;
  if (worlds.length > 0) return worlds.map((world) => [world.status.condition, titleOf(world), world.status.verdict]);
  const changed = entriesOf(collection).filter(isChanged);
  return changed.map((entry) => [
    statusOf(entry),
    shortPath(entry),
    entry.summary?.verdict.text ?? entry.error ?? "Checking…",
  ]);
}

function putBack(collection: Collection, downloadList: DownloadList, portion: Portion): string {
  const { files, remove } = downloadList;
  if (isOneFile(collection, downloadList)) {
    const folder = fileName(folderOf(files[0]?.path ?? "").slice(0, -1));
    const removal = remove.length > 0 ? ` Then move ${remove.join(", ")} out of the world.` : "";
    return `Keep a copy of the original, and put this file in ${folder ? `the dimension's ${folder} folder` : "its place"}.${removal}`;
  }
  if (portion === "complete" && downloadList.mayLackFiles)
    return "This may not be the whole world. Keep the old folder, and do not put this in its place.";
  if (portion === "complete")
    return "Move the old folder aside and keep it. Then unpack this in its place, not over it.";
  const removal = remove.length > 0 ? ` Then move out the files that ${REMOVAL_LIST} lists.` : "";
  return `Keep a copy of the old folder. Then merge this into it, never replace it: macOS would swap the whole folder for these few files.${removal}`;
}

const PORTIONS: [Portion, string][] = [
  ["complete", "The complete world"],
  ["changes", "Only the changes"],
];

export function DownloadDialog({ collection, onClose }: { collection: Collection; onClose(): void }): VNode {
  const isFolder = collection.given === "folder";
  const [portion, setPortion] = useState<Portion>(isFolder ? "complete" : "changes");
  const [saved, setSaved] = useState<string | undefined>(undefined);
  const { activity, error, wasCancelled, start } = useWork();
  const ready = useAnswer(async () => {
    const { id } = collection;
    const [leftOut, summaries, complete, changes] = await Promise.all([
      workspaceWorker.call("leftOut", id),
      workspaceWorker.call("statement", id),
      workspaceWorker.call("downloadList", id, "complete"),
      workspaceWorker.call("downloadList", id, "changes"),
    ]);
    return { leftOut, summaries, downloadLists: { complete, changes } };
  }, [collection, collection.changes]);
  const downloadList = ready?.downloadLists[portion];
  const mayLackFiles = downloadList?.mayLackFiles;
  const name = downloadList && nameOf(collection, downloadList, portion);
  const write = (): void => {
    setSaved(undefined);
    if (downloadList)
      start("Packing", (running) => save(collection, downloadList, portion, running).then(() => setSaved(name)));
  };
  const outcome = error
    ? `Nothing was saved. ${error}`
    : wasCancelled
      ? "Cancelled. Nothing was saved."
      : saved && `${saved} is saved.`;
  const footer = (
    <>
      {outcome && (
        <p class="with-mark result" role={error ? "alert" : "status"}>
          <StatusMark status={error ? "error" : saved ? "healthy" : "note"} />
          {outcome}
        </p>
      )}
      <div class="finish">
        {activity ? (
          <span class="toolbar">
            <ProgressBar activity={activity} />
          </span>
        ) : (
          <p class="put-back">{downloadList && putBack(collection, downloadList, portion)}</p>
        )}
        <button type="button" class="primary" disabled={!downloadList || activity !== undefined} onClick={write}>
          Download {name}
        </button>
      </div>
    </>
  );
  return (
    <Dialog title="Download" guide="put-it-back" footer={footer} onClose={onClose}>
      <ul class="verdicts" data-revision={revision.value}>
        {verdictsOf(collection).map(([status, subject, verdict], at) => (
          <li key={at} class="with-mark">
            <StatusMark status={status} />
            <span>
              <b>{subject}:</b> {verdict}
            </span>
          </li>
        ))}
      </ul>
      {isFolder && ready && (
        <fieldset class="portions" aria-label="What to download">
          {PORTIONS.map(([option, title]) => (
            <label key={option}>
              <input type="radio" name="portion" checked={option === portion} onChange={() => setPortion(option)} />
              <span>
                <b>{option === "complete" && mayLackFiles ? "All that could be read" : title}</b>
                <span class="muted">
                  {count(ready.downloadLists[option].files.length, "file")},{" "}
                  {size(sizeOfDownload(ready.downloadLists[option]))}.{" "}
                  {option === "changes"
                    ? "Merge, never replace."
                    : mayLackFiles
                      ? "Files may be missing."
                      : "It takes the old folder's place."}
                </span>
              </span>
            </label>
          ))}
        </fieldset>
      )}
      {(portion === "complete" || collection.hasDamagedSave) && ready && ready.leftOut.length > 0 && (
        <ul class="consequences" aria-label="Left out">
          <Lines status="warning" lines={ready.leftOut} noun="are left out or renamed" />
        </ul>
      )}
      {collection.cursor > 0 && <h3>What each change costs</h3>}
      <ol class="statement">
        {ready?.summaries.map((summary, at) => (
          <li key={at}>
            <b>{summary.label}</b>
            <Consequences summary={summary} />
          </li>
        ))}
      </ol>
    </Dialog>
  );
}
