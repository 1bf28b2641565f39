import type { Seek } from "../core/types";
import { viewer } from "../state/open-file";
import { showTab, tag } from "../state/selection";

/** Shows a record's tree, unfolded down to a tag. */
export async function seekTag(record: number, seek: Seek): Promise<void> {
  tag.value = await viewer.call("seek", record, seek);
  showTab("data");
}
