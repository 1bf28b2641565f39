import type { VNode } from "preact";
import { useErrorBoundary } from "preact/hooks";
import { messageOf } from "../core/client";
import { RegionView } from "../region/RegionView";
import { exportReport, hasFiles } from "../state/files";
import { failure, job } from "../state/job";
import { type Opened, opened, opening } from "../state/open-file";
import { Progress, StatusMark } from "../ui/controls";
import { fileName } from "../ui/format";
import { DropZone } from "./DropZone";
import { FileList } from "./FileList";
import { Logo } from "./Logo";
import { Pickers, pickFiles } from "./Pickers";
import { Start } from "./Start";

export function App(): VNode {
  const file = opened.value;
  return (
    <>
      <header class="app-bar">
        <Logo />
        <Pickers />
        {hasFiles.value && (
          <>
            <button type="button" onClick={pickFiles}>
              Open files
            </button>
            <span class="grow" />
            <button type="button" onClick={exportReport}>
              Export report
            </button>
          </>
        )}
      </header>
      {hasFiles.value ? (
        <div class="workspace">
          <FileList />
          <main>{file && <OpenFile key={file.source} file={file} />}</main>
        </div>
      ) : (
        <Start />
      )}
      <Toasts />
      <DropZone />
    </>
  );
}

function OpenFile({ file }: { file: Opened }): VNode | null {
  // A fault in drawing one file must leave the others in reach.
  const [crash] = useErrorBoundary();
  const error = crash ? `This file could not be shown: ${messageOf(crash)}` : file.error;
  if (error === undefined) return file.view ? <RegionView view={file.view} source={file.source} /> : null;
  return (
    <div class="refusal" role="alert">
      <h1>{fileName(file.source.item.path)}</h1>
      <p>{error}</p>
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
