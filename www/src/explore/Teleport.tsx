import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { showFailure } from "../state/job";
import type { Position } from "../state/navigation";

export function spelled([x, y, z]: Position): string {
  return y === undefined ? `x ${x}, z ${z}` : `x ${x}, y ${y}, z ${z}`;
}

/** Without a height, the game keeps the player's own. */
function commandFor(dimension: string, [x, y, z]: Position): string {
  const move = `tp @s ${x} ${y ?? "~"} ${z}`;
  return dimension.includes(":") && dimension !== "minecraft:overworld"
    ? `/execute in ${dimension} run ${move}`
    : `/${move}`;
}

/** Copies the command that takes a player there. */
export function Teleport({ dimension, position }: { dimension: string; position: Position }): VNode {
  const [copied, setCopied] = useState<string | undefined>(undefined);
  const command = commandFor(dimension, position);
  const copy = async (): Promise<void> => {
    // A page that is served without TLS has no clipboard.
    await navigator.clipboard.writeText(command);
    setCopied(command);
  };
  const refused = (): void => showFailure(new Error(`The browser did not allow copying. The command is ${command}`));
  return (
    <button type="button" title={command} aria-live="polite" onClick={() => copy().catch(refused)}>
      {copied === command ? "Copied" : "Copy /tp"}
    </button>
  );
}
