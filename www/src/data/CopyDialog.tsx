import type { VNode } from "preact";
import { showFailure } from "../state/job";
import { viewer } from "../state/open-file";
import { editOpenFile } from "../state/operations";
import { Dialog } from "../ui/Dialog";
import { useAnswer } from "../ui/hooks";
import { Differences } from "./Differences";

interface Props {
  title: string;
  /** The copy in free space, and the record in use. */
  copy: number;
  entry: number;
  editable: boolean;
  onClose(): void;
}

export function CopyDialog({ title, copy, entry, editable, onClose }: Props): VNode {
  const rows = useAnswer(() => viewer.call("recordDifferences", copy, entry), [copy, entry]);
  const take = (): void => void editOpenFile(() => viewer.call("takeCopy", copy)).then(onClose, showFailure);
  const footer = (
    <div class="finish">
      <span class="muted">From the copy in free space to the one in use.</span>
      {editable && (
        <button type="button" onClick={take}>
          Go back to the copy
        </button>
      )}
    </div>
  );
  return (
    <Dialog title={`${title} and its other copy`} footer={footer} onClose={onClose}>
      <div class="tall">{rows && <Differences rows={rows} />}</div>
    </Dialog>
  );
}
