import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { count, fileName, size } from "../core/format";
import type { Overview, Source } from "../core/types";
import { openTags } from "../data/seek";
import { Inspector } from "../inspector/Inspector";
import { Solid } from "../solid/Solid";
import { closeCollection } from "../state/files";
import { cameFromAView } from "../state/history";
import { titleOf } from "../state/model";
import { shownDimension, shownEntry, showWorld } from "../state/navigation";
import { viewer } from "../state/open-file";
import { gravestFindingOf } from "../state/status";
import { StatusMark } from "../ui/controls";
import { useAnswer, useDelayed } from "../ui/hooks";
import { Actions } from "./Actions";
import { Allocation } from "./Allocation";
import { ChunkGrid } from "./ChunkGrid";
import { SectorMap } from "./SectorMap";
import { SpaceBar } from "./SpaceBar";

const MAP_ALONE_MILLISECONDS = 250;

export function RegionView({ view, source }: { view: Overview; source: Source }): VNode {
  // A file that reads well may still be of no use to the game.
  const finding = shownEntry.value && gravestFindingOf(shownEntry.value);
  const verdict =
    view.verdict && finding && !view.verdict.severity
      ? { severity: finding.severity, text: finding.message }
      : view.verdict;
  const status = verdict ? (verdict.severity ?? "healthy") : "waiting";
  const collection = shownEntry.value?.collection;
  const dimension = shownDimension.value;
  const lone = collection?.worlds.length === 0 ? collection : undefined;
  const back = useRef<HTMLButtonElement>(null);
  // The control that led here is gone, which would leave the keyboard nowhere.
  useLayoutEffect(
    () => queueMicrotask(() => cameFromAView() && document.activeElement === document.body && back.current?.focus()),
    [],
  );
  const standalone = view.format === "nbt";
  const isSchematic = useAnswer(() => (standalone && verdict ? viewer.call("isSchematic") : undefined), [view]);
  const loads = [{ source, take: {}, entry: shownEntry.value }];
  // The other panels would delay the map, and the verdict would redraw them at once.
  const isFilled = useDelayed(!verdict, MAP_ALONE_MILLISECONDS) || verdict !== undefined;
  const about = [
    view.title,
    view.release,
    !standalone && `${count(view.chunks, view.noun)}${view.tableLost ? " found" : ""}`,
    size(view.size),
  ];
  return (
    <div class={isSchematic ? "region standalone schematic" : standalone ? "region standalone" : "region"}>
      <header class="summary">
        <div class="title">
          {dimension && (
            <button ref={back} type="button" class="link" onClick={() => showWorld(dimension)}>
              ‹ {titleOf(dimension.world)}, {dimension.name}
            </button>
          )}
          <h1 title={view.path}>{fileName(view.path)}</h1>
          <span class="muted">{about.filter(Boolean).join(" · ")}</span>
          {lone && (
            <button type="button" class="link at-end" onClick={() => closeCollection(lone)}>
              {lone.others.length > 1 ? `Close all ${count(lone.others.length, "file")}` : "Close file"}
            </button>
          )}
        </div>
        <div class="verdict">
          <StatusMark status={status} />
          <p role="status" data-status={status}>
            {verdict?.text ?? `Checking every ${view.noun}…`}
            {view.outlook && !finding && <span class="muted"> {view.outlook}</span>}
          </p>
          {verdict && shownEntry.value && <Actions view={view} entry={shownEntry.value} />}
        </div>
        {!standalone && <SpaceBar space={view.space} hasUnlisted={view.hasUnlisted} />}
        {view.judgement && <p class="judgement">{view.judgement}</p>}
      </header>
      {!standalone && (
        <>
          <SectorMap view={view} />
          {isFilled ? (
            <div class="middle">
              <ChunkGrid view={view} />
              <Allocation key={source} view={view} source={source} />
            </div>
          ) : (
            <div class="panel middle" />
          )}
        </>
      )}
      {isSchematic && (
        <section class="panel" aria-label="3D">
          <Solid key={source} subject={() => ({ sides: [{ loads }] })} onTags={openTags} />
        </section>
      )}
      {isFilled ? <Inspector view={view} /> : <div class="panel inspector" />}
    </div>
  );
}
