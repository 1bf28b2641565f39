import type { VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { messageOf } from "../core/client";
import { number, size } from "../core/format";
import type { Edit, TagDetail } from "../core/types";
import { showFailure } from "../state/job";
import { viewer } from "../state/open-file";
import { editOpenFile } from "../state/operations";
import { showTab, tag } from "../state/selection";
import { StatusMark } from "../ui/controls";
import { Menu, type MenuEntry } from "../ui/Menu";
import { snbtOf, tagExports } from "./export";

/** A text box stays usable up to about this many bytes of NBT. */
const EDITED_AS_TEXT = 200_000;

/** Applies an edit, and keeps the selection on the same row. */
export async function editTag(record: number, selected: TagDetail, edit: Edit): Promise<void> {
  await editOpenFile(() => viewer.call("editTag", record, selected.node, selected.element, edit));
  // The form that had the keyboard goes away.
  document.querySelector<HTMLElement>("[role=tree]")?.focus();
  const open = edit.kind === "add" ? true : undefined;
  tag.value =
    (await viewer.call("tag", record, selected.row, open)) ?? (await viewer.call("tag", record, selected.row - 1));
}

interface Props {
  record: number;
  selected: TagDetail;
  editable: boolean;
  /** The row was double-clicked, which edits its value. */
  isAsked: boolean;
  onAnswered(): void;
}

type Form = Exclude<Edit, { kind: "delete" }>;

export function TagBar({ record, selected, editable, isAsked, onAnswered }: Props): VNode {
  const [form, setForm] = useState<Form | undefined>(undefined);
  const { path, type, start, end, node, name, value, text, element, page, row } = selected;
  const copy = (content: Promise<string> | string): void =>
    void Promise.resolve(content)
      .then((all) => navigator.clipboard.writeText(all))
      .catch(showFailure);
  const exports: MenuEntry[] = [
    ["Copy the path", () => copy(path)],
    ["Copy the value", () => copy(value ?? snbtOf(record, node))],
    ...tagExports(record, node, name?.replace(/[^\w-]/g, "_") || "tag"),
  ];
  const change: MenuEntry | false = value !== undefined && [
    "Change the value",
    () => setForm({ kind: "set", text: value }),
  ];
  const ofTags: (MenuEntry | false)[] = [
    element === undefined &&
      end - start <= EDITED_AS_TEXT && [
        "Edit as SNBT",
        () => snbtOf(record, node).then((snbt) => setForm({ kind: "replace", snbt }), showFailure),
      ],
    name !== undefined && ["Rename", () => setForm({ kind: "rename", name })],
    /compound|list|\[\]/.test(type) && ["Add to it", () => setForm({ kind: "add", name: "", snbt: "" })],
    row > 0 && ["Delete", () => editTag(record, selected, { kind: "delete" }).catch(showFailure)],
  ];
  const edits = [change, ...(selected.field ? [] : ofTags)].filter((entry) => entry !== false);
  const canEdit = editable && !page && edits.length > 0;
  useLayoutEffect(() => {
    if (!isAsked) return;
    if (canEdit && (change || text !== undefined)) edits[0]?.[1]();
    onAnswered();
  }, [isAsked]);
  return (
    <footer class="tag-bar">
      <code class="grow" title={path}>
        {path || "root"}
      </code>
      {text && text.length > 30 && !form && <pre>{text}</pre>}
      {form ? (
        <EditForm
          form={form}
          named={form.kind === "add" && type === "compound"}
          apply={(edit) => editTag(record, selected, edit)}
          onClose={() => setForm(undefined)}
        />
      ) : (
        <div class="toolbar wraps">
          <span class="fills muted">
            {type} · {size(end - start)} at byte {number(start)}
          </span>
          {selected.packed && (
            <button type="button" onClick={() => showTab("picture")}>
              Show decoded
            </button>
          )}
          <button type="button" onClick={() => showTab("bytes")}>
            Show bytes
          </button>
          <Menu label="Copy" entries={exports} />
          {canEdit && <Menu label="Edit" entries={edits} />}
        </div>
      )}
    </footer>
  );
}

interface FormProps {
  form: Form;
  /** A new tag needs a name. */
  named: boolean;
  apply(edit: Edit): Promise<void>;
  onClose(): void;
}

function focus(element: HTMLElement | null): void {
  element?.querySelector<HTMLElement>("input, textarea")?.focus();
}

function EditForm({ form, named, apply, onClose }: FormProps): VNode {
  const [error, setError] = useState<string | undefined>(undefined);
  const submit = (event: Event): void => {
    event.preventDefault();
    const typed = Object.fromEntries(new FormData(event.currentTarget as HTMLFormElement));
    apply({ ...form, ...typed }).then(onClose, (reason: unknown) => setError(messageOf(reason)));
  };
  return (
    <form ref={focus} class="edit-form" onSubmit={submit} onKeyDown={({ key }) => key === "Escape" && onClose()}>
      {form.kind === "set" && (
        <input type="text" name="text" aria-label="Value" spellcheck={false} defaultValue={form.text} />
      )}
      {(form.kind === "rename" || (named && form.kind === "add")) && (
        <input
          type="text"
          name="name"
          aria-label="Name"
          placeholder="Name"
          spellcheck={false}
          defaultValue={form.name}
        />
      )}
      {"snbt" in form && (
        <textarea
          name="snbt"
          aria-label="SNBT"
          placeholder={'SNBT, such as 5b, "text" or {id: "minecraft:stone"}'}
          rows={form.snbt ? 8 : 2}
          spellcheck={false}
          defaultValue={form.snbt}
        />
      )}
      <div class="toolbar">
        <p class="fills with-mark" role="alert">
          {error && <StatusMark status="error" />}
          {error}
        </p>
        <button type="button" onClick={onClose}>
          Cancel
        </button>
        <button type="submit" class="primary">
          Apply
        </button>
      </div>
    </form>
  );
}
