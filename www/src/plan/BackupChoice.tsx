import type { VNode } from "preact";
import { useMemo, useRef } from "preact/hooks";
import type { Source } from "../core/types";
import { takeFiles } from "../shell/Pickers";
import { dropTaker } from "../state/files";
import { shownEntry } from "../state/navigation";
import { otherVersionsOf } from "../state/relatives";
import { Select } from "../ui/controls";

interface Props {
  backups: Source[];
  onChange(backups: Source[]): void;
}

/** A picked file goes the way of a dropped one, so the dialog must have set `dropTaker`. */
export function BackupChoice({ backups, onChange }: Props): VNode {
  const picker = useRef<HTMLInputElement>(null);
  const open = useMemo(() => {
    const entry = shownEntry.peek();
    return entry ? otherVersionsOf(entry).map(({ source }) => source) : [];
  }, []);
  return (
    <p class="toolbar wraps">
      <input ref={picker} type="file" multiple hidden onChange={(event) => dropTaker.value?.(takeFiles(event))} />
      <button type="button" onClick={() => picker.current?.click()}>
        {backups.length > 0 ? "Use another backup" : "Add a backup"}
      </button>
      {open.length > 0 && (
        <Select
          label="Backup"
          value={open.find((source) => source === backups[0])}
          options={[
            [undefined, "Or an open file…"],
            ...open.map((source, index) => [source, `${index + 1}. ${source.item.path}`] as const),
          ]}
          onChange={(source) => onChange(source ? [source] : [])}
        />
      )}
      <span class="fills muted">
        {backups.length > 0
          ? backups.map(({ item }) => item.path).join(", ")
          : "Or drop one here: the same region, in any format. For a backup of the whole world, open that first."}
      </span>
      {backups.length > 0 && (
        <button type="button" class="link" onClick={() => onChange([])}>
          Remove
        </button>
      )}
    </p>
  );
}
