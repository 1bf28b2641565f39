import type { Core } from "../core/client";
import type { Item } from "../core/types";
import { download } from "../ui/download";
import { fileName } from "../ui/format";
import type { Notice } from "../worker/protocol";

/** Downloads files as a zip in their folders, with the list of files that they make obsolete. */
export async function saveZip(
  core: Core,
  name: string,
  files: Item[],
  remove: string[],
  listen?: (notice: Notice) => void,
): Promise<void> {
  const list = remove.length > 0 ? [{ path: "FILES-TO-REMOVE.txt", blob: new Blob([`${remove.join("\n")}\n`]) }] : [];
  download(name, await core.watch(listen, "zip", [...files, ...list]));
}

/** One file as itself, several as a zip. */
export async function save(core: Core, files: Item[], remove: string[]): Promise<void> {
  const [first] = files;
  if (!first) return;
  if (files.length === 1) download(fileName(first.path), first.blob);
  else await saveZip(core, `${fileName(first.path)}.zip`, files, remove);
}
