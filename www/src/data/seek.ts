import type { Seek } from "../core/types";
import type { TagOpener } from "../solid/Stage";
import { showFailure } from "../state/job";
import { openEntry } from "../state/navigation";
import { openView, viewer } from "../state/open-file";
import { inspect, showTab, tag } from "../state/selection";

/** Shows a record's tree, unfolded down to a tag. */
export async function seekTag(record: number, seek: Seek): Promise<void> {
  tag.value = await viewer.call("seek", record, seek);
  showTab("data");
}

/** Opens the tags of what was clicked in the 3D view. */
export const openTags: TagOpener = ({ entry }, record, node) => {
  const open = async (): Promise<void> => {
    if (entry) await openEntry(entry);
    if (!openView.value) return;
    inspect(openView.value, record);
    await seekTag(record, { node });
  };
  open().catch(showFailure);
};
