import type { VNode } from "preact";
import type { Overview } from "../core/types";
import { canShow, ofCopies } from "../solid/of-record";
import { SolidButton } from "../solid/Solid";
import { showFailure } from "../state/job";
import { shownEntry } from "../state/navigation";
import { viewer } from "../state/open-file";
import { editOpenFile } from "../state/operations";
import { Dialog } from "../ui/Dialog";
import { useAnswer } from "../ui/hooks";
import { Differences } from "./Differences";

interface Props {
  title: string;
  /** The old copy, and the record in use. */
  copy: number;
  entry: number;
  view: Overview;
  onClose(): void;
}

export function CopyDialog({ title, copy, entry, view, onClose }: Props): VNode {
  const rows = useAnswer(() => viewer.call("recordDifferences", copy, entry), [copy, entry]);
  const file = shownEntry.value;
  const take = (): void => void editOpenFile(() => viewer.call("takeCopy", copy)).then(onClose, showFailure);
  const footer = (
    <div class="finish">
      <span class="muted">From the old copy to the one in use.</span>
      {file && canShow(view, file, copy) && (
        <SolidButton kind="at-end" label="Both in 3D" title={title} subject={() => ofCopies(view, file, entry, copy)} />
      )}
      {view.editable && (
        <button type="button" onClick={take}>
          Go back to the copy
        </button>
      )}
    </div>
  );
  return (
    <Dialog guide="get-chunks-back" title={`${title} and its other copy`} footer={footer} onClose={onClose}>
      <div class="tall">{rows && <Differences rows={rows} />}</div>
    </Dialog>
  );
}
