import type { VNode } from "preact";
import { useErrorBoundary } from "preact/hooks";
import { messageOf } from "../core/client";
import { fileName } from "../core/format";
import { RegionView } from "../region/RegionView";
import { exportCsv, exportReport } from "../state/export";
import { closeCollection, hasFiles } from "../state/files";
import { CONTENTS, showGuide } from "../state/guide";
import { failure, job } from "../state/job";
import { type Entry, entriesOfWorld } from "../state/model";
import { atStart, shownCollection, shownDimension, shownEntry } from "../state/navigation";
import { type Opened, opened, opening } from "../state/open-file";
import { scanning } from "../state/scan";
import { collections } from "../state/workers";
import { Empty, Progress, StatusMark } from "../ui/controls";
import { Menu } from "../ui/Menu";
import { Pickers, pickFiles, pickFolder } from "../ui/Pickers";
import { WorldView } from "../world/WorldView";
import { ChangedOnDisk, Changes } from "./Changes";
import { DropZone } from "./DropZone";
import { FileList } from "./FileList";
import { GoTo } from "./GoTo";
import { Guide } from "./Guide";
import { Leads, usePastedLogs } from "./Leads";
import { Logo } from "./Logo";
import { LoneCheckUp } from "./LoneCheckUp";
import { Start } from "./Start";

/** The world whose map is shown, or else the open file and the others that were given with it. */
function reported(): Entry[] {
  const [entry, world] = [shownEntry.value, shownDimension.value?.world];
  if (!entry) return world ? entriesOfWorld(world) : [];
  const beside = collections.value.find(({ worlds, others }) => worlds.length === 0 && others.includes(entry));
  return beside?.others.filter(({ error }) => error === undefined) ?? [entry];
}

export function App(): VNode {
  const [file, dimension, collection] = [opened.value, shownDimension.value, shownCollection.value];
  const isWorking = hasFiles.value && !atStart.value;
  usePastedLogs();
  return (
    <>
      <header class="app-bar">
        <Logo />
        <Pickers />
        {isWorking && (
          <span class="segments">
            <button type="button" onClick={() => pickFiles()}>
              Open files
            </button>
            <button type="button" onClick={() => pickFolder()}>
              Open folder
            </button>
          </span>
        )}
        <GoTo />
        {isWorking && (
          <Menu
            label="Export report"
            entries={[
              ["JSON, every record", () => exportReport(reported())],
              ["CSV, a row for each file", () => exportCsv(reported())],
            ]}
          />
        )}
        <button type="button" onClick={() => showGuide(CONTENTS)}>
          Guide
        </button>
      </header>
      {collection && <ChangedOnDisk collection={collection} />}
      <Leads collection={collection} />
      {collection?.given === "picked" && <LoneCheckUp collection={collection} />}
      {isWorking ? (
        <div class="workspace">
          <FileList />
          <main>
            {file ? (
              <OpenFile key={file.identity} file={file} />
            ) : dimension ? (
              <WorldView key={dimension.world} dimension={dimension} />
            ) : (
              collection && collection.cursor > 0 && <Empty>No region file is left.</Empty>
            )}
          </main>
        </div>
      ) : (
        <Start />
      )}
      {collection && <Changes key={collection} collection={collection} />}
      <Toasts />
      <DropZone />
      <Guide />
    </>
  );
}

function OpenFile({ file }: { file: Opened }): VNode | null {
  // A fault in drawing one file must leave the others in reach.
  const [crash] = useErrorBoundary();
  const error = crash ? `This file could not be shown: ${messageOf(crash)}` : file.error;
  const entry = shownEntry.value;
  if (error === undefined) return file.view ? <RegionView view={file.view} source={file.source} /> : null;
  return (
    <div class="refusal" role="alert">
      <h1>{fileName(file.source.item.path)}</h1>
      <p>{error}</p>
      {entry?.collection.worlds.length === 0 && entry.collection.others.length === 1 && (
        <button type="button" class="link" onClick={() => closeCollection(entry.collection)}>
          Close file
        </button>
      )}
    </div>
  );
}

function Toasts(): VNode {
  const dismiss = (): void => {
    failure.value = undefined;
  };
  return (
    <div class="toasts">
      <Progress activity={opening.value} />
      <Progress activity={scanning.value} />
      <Progress activity={job.value} />
      {failure.value && (
        <div class="toast" role="alert">
          <StatusMark status="error" />
          <span>{failure.value}</span>
          <button type="button" onClick={dismiss}>
            Dismiss
          </button>
        </div>
      )}
    </div>
  );
}
