import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import { count } from "../core/format";
import type { BackupView, Item } from "../core/types";
import { addBackups, dateBackups, removeBackup } from "../state/backups";
import { showFailure } from "../state/job";
import type { Collection } from "../state/model";
import { UNWATCHED } from "../state/operations";
import { revision } from "../state/workers";
import { Select } from "../ui/controls";
import { Menu } from "../ui/Menu";
import { pickFiles, pickFolder } from "../ui/Pickers";

export function AddBackup({ collection }: { collection: Collection }): VNode {
  const take = (items: Item[]): void => void addBackups(collection, items).catch(showFailure);
  return (
    <Menu
      label="Add a backup"
      entries={[
        ["A folder…", () => pickFolder(take)],
        ["An archive or region files…", () => pickFiles(take)],
      ]}
    />
  );
}

interface ListProps {
  collection: Collection;
  /** Says what a backup is good for, while there is none. */
  hint: string;
  /** More buttons for each backup. */
  tools?(backup: BackupView): VNode;
}

export function BackupList({ collection, hint, tools }: ListProps): VNode {
  useEffect(() => void dateBackups(collection, UNWATCHED).catch(showFailure), [collection]);
  return (
    <div class="backups" data-revision={revision.value}>
      <ul aria-label="Backups">
        {collection.backups.map((backup) => (
          <li key={backup.id} class="toolbar">
            <span class="fills">
              <b>{backup.label}</b>
              <span class="muted">
                {[backup.name ?? "in this world", count(backup.files, "region file")].join(" · ")}
              </span>
            </span>
            {tools?.(backup)}
            {backup.name !== undefined && (
              <button
                type="button"
                class="link"
                aria-label={`Remove ${backup.name}`}
                onClick={() => removeBackup(collection, backup.id).catch(showFailure)}
              >
                Remove
              </button>
            )}
          </li>
        ))}
      </ul>
      <div class="toolbar wraps">
        <AddBackup collection={collection} />
        {collection.backups.length === 0 && <span class="fills muted">{hint}</span>}
      </div>
    </div>
  );
}

interface ChoiceProps {
  backups: BackupView[];
  chosen: BackupView | undefined;
  onChange(backup: BackupView): void;
}

export function BackupChoice({ backups, chosen, onChange }: ChoiceProps): VNode | null {
  const options = backups.map(
    (backup, at) => [backup, `${at + 1}. ${backup.label}${backup.name ? ` (${backup.name})` : ""}`] as const,
  );
  if (!chosen) return null;
  return backups.length > 1 ? (
    <Select label="Backup" value={chosen} options={options} onChange={onChange} />
  ) : (
    <b>{chosen.label}</b>
  );
}
