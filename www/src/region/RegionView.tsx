import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { count, fileName, size } from "../core/format";
import type { Overview, Source } from "../core/types";
import { Inspector } from "../inspector/Inspector";
import { closeCollection } from "../state/files";
import { titleOf } from "../state/model";
import { shownDimension, shownEntry, showWorld } from "../state/navigation";
import { StatusMark } from "../ui/controls";
import { useDelayed } from "../ui/hooks";
import { Actions } from "./Actions";
import { Allocation } from "./Allocation";
import { ChunkGrid } from "./ChunkGrid";
import { SectorMap } from "./SectorMap";
import { SpaceBar } from "./SpaceBar";

const MAP_ALONE_MILLISECONDS = 250;

export function RegionView({ view, source }: { view: Overview; source: Source }): VNode {
  const { verdict } = view;
  const status = verdict ? (verdict.severity ?? "healthy") : "waiting";
  const collection = shownEntry.value?.collection;
  const dimension = shownDimension.value;
  const lone = collection?.worlds.length === 0 ? collection : undefined;
  const back = useRef<HTMLButtonElement>(null);
  // The control that led here is gone, which would leave the keyboard nowhere.
  useLayoutEffect(() => queueMicrotask(() => document.activeElement === document.body && back.current?.focus()), []);
  const standalone = view.format === "nbt";
  // The other panels would delay the map, and the verdict would redraw them at once.
  const isFilled = useDelayed(!verdict, MAP_ALONE_MILLISECONDS) || verdict !== undefined;
  const about = [
    view.title,
    view.release,
    !standalone && `${count(view.chunks, view.noun)}${view.tableLost ? " found" : ""}`,
    size(view.size),
  ];
  return (
    <div class={standalone ? "region standalone" : "region"}>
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
            {view.outlook && <span class="muted"> {view.outlook}</span>}
          </p>
          {verdict && shownEntry.value && <Actions view={view} entry={shownEntry.value} />}
        </div>
        {!standalone && <SpaceBar space={view.space} />}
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
      {isFilled ? <Inspector view={view} /> : <div class="panel inspector" />}
    </div>
  );
}
