import type { VNode } from "preact";
import { Thumbnail } from "../canvas/Thumbnail";
import type { RecordDetail } from "../core/types";
import { viewer } from "../state/open-file";
import { Facts, StatusMark } from "../ui/controls";
import { download } from "../ui/download";
import { showFailure } from "../ui/hooks";
import { Menu } from "../ui/Menu";

export function RecordCard({ record, detail }: { record: number; detail: RecordDetail }): VNode {
  const save = (decompressed: boolean): void => {
    const name = `${detail.stem}.${decompressed ? "bin" : "raw"}`;
    viewer
      .call("recordBytes", record, decompressed)
      .then((bytes) => download(name, new Blob([bytes as BlobPart])), showFailure);
  };
  return (
    <div class="record-card">
      <div class="toolbar">
        <Thumbnail record={record} />
        <h2>
          {detail.title} {detail.orphan && <span class="badge">orphan</span>}
        </h2>
        {detail.stem && (
          <Menu
            label="Download"
            entries={[
              ["Decompressed bytes", () => save(true)],
              ["Stored bytes", () => save(false)],
            ]}
          />
        )}
      </div>
      {detail.findings.map(({ code, severity, message }) => (
        <p key={code} class="with-mark">
          <StatusMark status={severity} />
          {message}
        </p>
      ))}
      <Facts facts={detail.facts} />
    </div>
  );
}
