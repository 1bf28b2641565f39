import { createRef, type VNode } from "preact";
import type { Item } from "../core/types";
import { addFiles } from "../state/files";

type FilesHandler = (items: Item[]) => void;

const files = createRef<HTMLInputElement>();
const folder = createRef<HTMLInputElement>();
/** Who gets the next choice. The page has one input of each kind. */
let taker: FilesHandler = addFiles;

export function pickFolder(take: FilesHandler = addFiles): void {
  taker = take;
  folder.current?.click();
}

export function pickFiles(take: FilesHandler = addFiles): void {
  taker = take;
  files.current?.click();
}

/** The input that takes a folder. The browser gives it one that is dropped on it, too. */
export function folderInput(): HTMLInputElement | null {
  return folder.current;
}

/** Says who gets the folder that is being dropped on the input. */
export function expectFolder(take: FilesHandler): void {
  taker = take;
}

/** Takes an input's files and empties it, so that the same file can be chosen again. */
function onChoice(event: Event): void {
  const input = event.currentTarget as HTMLInputElement;
  const items = [...(input.files ?? [])].map((blob) => ({ path: blob.webkitRelativePath || blob.name, blob }));
  const take = taker;
  input.value = "";
  taker = addFiles;
  take(items);
}

export function Pickers(): VNode {
  const events = { onChange: onChoice, onCancel: onChoice };
  const wholeFolder = { webkitdirectory: true };
  return (
    <>
      <input ref={files} type="file" multiple hidden {...events} />
      <input ref={folder} class="folder-input" type="file" multiple hidden {...events} {...wholeFolder} />
    </>
  );
}
