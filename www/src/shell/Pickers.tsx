import { createRef, type VNode } from "preact";
import type { Item } from "../core/types";
import { addFiles } from "../state/files";

const files = createRef<HTMLInputElement>();

const folder = createRef<HTMLInputElement>();

export function pickFolder(): void {
  folder.current?.click();
}

export function pickFiles(): void {
  files.current?.click();
}

/** Takes an input's files and empties it, so that the same file can be chosen again. */
export function takeFiles(event: Event): Item[] {
  const input = event.currentTarget as HTMLInputElement;
  const items = [...(input.files ?? [])].map((blob) => ({ path: blob.webkitRelativePath || blob.name, blob }));
  input.value = "";
  return items;
}

export function Pickers(): VNode {
  const take = (event: Event): void => addFiles(takeFiles(event));
  const wholeFolder = { webkitdirectory: true };
  return (
    <>
      <input ref={files} type="file" multiple hidden onChange={take} />
      <input ref={folder} type="file" hidden onChange={take} {...wholeFolder} />
    </>
  );
}
