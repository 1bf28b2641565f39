import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { number, percent, size } from "../core/format";
import type { Overview, Source, Trial } from "../core/types";
import { jobCore, runJob } from "../state/job";
import { Facts, Panel } from "../ui/controls";
import { Histogram } from "./Histogram";

export function Allocation({ view, source }: { view: Overview; source: Source }): VNode {
  const { efficiency, holes, records } = view;
  const [trials, setTrials] = useState<Trial[] | undefined>(undefined);
  const sizes = useMemo(
    () => records.stored.filter((_, record) => record < records.live && Boolean(records.decoded[record])).sort(),
    [records],
  );
  const compare = async (): Promise<void> =>
    setTrials(
      await runJob("Recompressing with every codec", ({ listen }) => jobCore.watch(listen, "tryCodecs", source)),
    );
  // Compacting a damaged file would "save" the very chunks that need recovering.
  const isDamaged = view.verdict?.severity === "error" || view.hasUnlisted;
  return (
    <Panel title="Allocation" kind="allocation">
      <Facts
        facts={[
          ["Sector efficiency", sizes.length > 0 && view.sectorSize ? percent(efficiency.sector, 1) : "–"],
          ["File efficiency", percent(efficiency.file, 1)],
          ["Fragmentation", isDamaged ? "–" : percent(efficiency.fragmentation)],
          ["Compaction saves", isDamaged ? "repair first" : size(efficiency.reclaimableBytes)],
          ["Gaps", number(holes.length)],
          ["Longest gap", holes.length > 0 ? size(holes.reduce((most, hole) => Math.max(most, hole))) : "–"],
        ]}
      />
      <div class="histograms">
        <Histogram title={`Records, median ${size(sizes[sizes.length >> 1] ?? 0)}`} values={sizes} unit={50} />
        <Histogram title="Gaps" values={holes} unit={view.cells.size} />
      </div>
      {trials && <Trials trials={trials} />}
      {!trials && sizes.length > 0 && (
        <button type="button" disabled={!view.verdict} onClick={compare}>
          Compare codecs and sector sizes
        </button>
      )}
    </Panel>
  );
}

function reveal(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: "nearest" });
}

function Trials({ trials }: { trials: Trial[] }): VNode {
  return (
    <table class="trials" ref={reveal}>
      <caption>File size and sector efficiency, with this file's records recompressed</caption>
      <thead>
        <tr>
          <th scope="col">Codec</th>
          <th scope="col" colSpan={2}>
            4,096 B sectors
          </th>
          <th scope="col" colSpan={2}>
            512 B sectors
          </th>
        </tr>
      </thead>
      <tbody>
        {trials.map(({ codec, large, small }) => (
          <tr key={codec}>
            <th scope="row">{codec}</th>
            <td>{size(large.fileBytes)}</td>
            <td class="muted">{percent(large.efficiency)}</td>
            <td>{size(small.fileBytes)}</td>
            <td class="muted">{percent(small.efficiency)}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
