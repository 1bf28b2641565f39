import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import { Thumbnail } from "../canvas/Thumbnail";
import type { Overview, RecordDetail } from "../core/types";
import { CopyDialog } from "../data/CopyDialog";
import { recordExports } from "../data/export";
import { takeFiles } from "../shell/Pickers";
import { changesInForce, commit, keyOf } from "../state/edits";
import { showFailure } from "../state/job";
import { viewer } from "../state/open-file";
import { Facts, StatusMark } from "../ui/controls";
import { Menu, type MenuEntry } from "../ui/Menu";

interface Props {
  view: Overview;
  record: number;
  detail: RecordDetail;
}

export function RecordCard({ view, record, detail }: Props): VNode {
  const { title, orphan, stem, counterpart } = detail;
  const picker = useRef<HTMLInputElement>(null);
  const [comparing, setComparing] = useState(false);
  const replace = async (file?: { path: string; blob: Blob }): Promise<void> =>
    commit(
      await viewer.call(
        "replaceRecord",
        record,
        file?.path ?? "",
        file && new Uint8Array(await file.blob.arrayBuffer()),
      ),
    );
  const editable = view.editable && !orphan;
  const actions = [
    counterpart !== undefined &&
      ([orphan ? "Compare with the copy in use" : "Compare with its older copy", () => setComparing(true)] as const),
    editable && (["Replace from a file…", () => picker.current?.click()] as const),
    editable && view.format !== "nbt" && ([`Delete this ${view.noun}`, () => replace().catch(showFailure)] as const),
  ].filter((entry) => entry !== false) satisfies MenuEntry[];
  const isEdited = !orphan && changesInForce.value.some(({ key }) => key === keyOf(view, record));
  return (
    <div class="record-card">
      <div class="toolbar">
        <Thumbnail record={record} />
        <h2 class="grow">
          {title} {(orphan || isEdited) && <span class="badge">{orphan ? "in free space" : "edited"}</span>}
        </h2>
        {stem && <Menu label="Download" entries={recordExports(record, stem, isEdited)} />}
        {actions.length > 0 && <Menu label="More" entries={actions} />}
        <input
          ref={picker}
          type="file"
          hidden
          onChange={(event) => takeFiles(event).map((file) => replace(file).catch(showFailure))}
        />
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
          editable={view.editable}
          onClose={() => setComparing(false)}
        />
      )}
    </div>
  );
}
