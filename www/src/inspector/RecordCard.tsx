import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Thumbnail } from "../canvas/Thumbnail";
import type { Item, Overview, RecordDetail } from "../core/types";
import { CopyDialog } from "../data/CopyDialog";
import { recordExports } from "../data/export";
import { openTags } from "../data/seek";
import { canShow, ofRecord } from "../solid/of-record";
import { SolidButton } from "../solid/Solid";
import { showFailure } from "../state/job";
import { shownEntry } from "../state/navigation";
import { viewer } from "../state/open-file";
import { editOpenFile } from "../state/operations";
import { kindMeaning } from "../state/records";
import { Facts, StatusMark } from "../ui/controls";
import { Menu, type MenuEntry } from "../ui/Menu";
import { pickFiles } from "../ui/Pickers";

interface Props {
  view: Overview;
  record: number;
  detail: RecordDetail;
}

export function RecordCard({ view, record, detail }: Props): VNode {
  const { title, orphan, stem, counterpart } = detail;
  const [comparing, setComparing] = useState(false);
  /** Without a file, it deletes the record. */
  const replace = (file?: Item): void =>
    void editOpenFile(async () =>
      viewer.call("replaceRecord", record, file?.path ?? "", file && new Uint8Array(await file.blob.arrayBuffer())),
    ).catch(showFailure);
  const entry = shownEntry.value;
  const editable = view.editable && !orphan;
  const actions = [
    counterpart !== undefined &&
      ([orphan ? "Compare with the copy in use" : "Compare with its old copy", () => setComparing(true)] as const),
    editable && (["Replace from a file…", () => pickFiles(([file]) => file && replace(file))] as const),
    editable && view.format !== "nbt" && ([`Delete this ${view.noun}`, () => replace()] as const),
  ].filter((entry) => entry !== false) satisfies MenuEntry[];
  return (
    <div class="record-card">
      <div class="toolbar">
        <Thumbnail record={record} />
        <h2 class="grow">
          {title}{" "}
          {orphan && (
            <span class="badge" title={kindMeaning("orphan", view.hasUnlisted)}>
              {" "}
              {view.hasUnlisted ? "unlisted" : "old copy"}
            </span>
          )}
        </h2>
        {stem && entry && canShow(view, entry, record) && (
          <SolidButton title={title} subject={() => ofRecord(view, entry, record)} onTags={openTags} />
        )}
        {stem && <Menu label="Download" entries={recordExports(record, stem)} />}
        {actions.length > 0 && <Menu label="More" entries={actions} />}
      </div>
      {detail.findings.map(({ code, severity, message }) => (
        <p key={code} class="with-mark">
          <StatusMark status={severity} />
          {message}
        </p>
      ))}
      <Facts facts={detail.facts} />
      {comparing && counterpart !== undefined && (
        <CopyDialog
          title={title}
          copy={orphan ? record : counterpart}
          entry={orphan ? counterpart : record}
          view={view}
          onClose={() => setComparing(false)}
        />
      )}
    </div>
  );
}
