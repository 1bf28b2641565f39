import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { changeCount } from "../state/changes";
import { showFailure } from "../state/job";
import type { Collection } from "../state/model";
import { fulfil, UNWATCHED } from "../state/operations";
import { loneCheckUp } from "../state/status";
import { workspaceWorker } from "../state/workers";
import { CheckUpRow, type Chosen, FixPlan } from "../world/CheckUpTab";

async function check(collection: Collection): Promise<void> {
  await fulfil(collection, "documents", UNWATCHED);
  loneCheckUp.value = await workspaceWorker.call("loneCheckUp", collection.id);
}

/** What is wrong with a `level.dat` or a player's file that was given without its world. */
export function LoneCheckUp({ collection }: { collection: Collection }): VNode | null {
  const [chosen, setChosen] = useState<Chosen | undefined>(undefined);
  useEffect(() => {
    // A lone region need not wait for another worker.
    if (collection.others.some(({ source }) => source.item.path.endsWith(".dat"))) check(collection).catch(showFailure);
    return () => {
      loneCheckUp.value = undefined;
    };
  }, [collection, collection.others.length, collection.backups, changeCount.value]);
  const findings = loneCheckUp.value?.findings.filter(({ severity }) => severity !== "note") ?? [];
  return (
    <>
      {findings.length > 0 && (
        <ul class="leads check-up" aria-label="Check-up">
          {findings.map((finding, at) => (
            <CheckUpRow key={at} entry={undefined} finding={finding} onFix={(fix) => setChosen({ fix, finding })} />
          ))}
        </ul>
      )}
      {chosen && <FixPlan collection={collection} {...chosen} onClose={() => setChosen(undefined)} />}
    </>
  );
}
