import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { download } from "../core/download";
import { count, number } from "../core/format";
import { pool } from "../core/pool";
import type { Frame, SelectionView } from "../core/types";
import { sketchOf } from "../state/map-data";
import { type Column, columnKey, type Dimension, spanOf, titleOf } from "../state/model";
import { utilityWorker } from "../state/workers";
import { ProgressBar, Segments, Select, StatusMark } from "../ui/controls";
import { Dialog } from "../ui/Dialog";
import { useAnswer, useCore, useWork } from "../ui/hooks";
import { boundsOf, type Corners, cornersOfSelection } from "./camera";
import { cutOf } from "./settings";

type Subject = "view" | "selection" | "dimension";

const SCALES = [1, 2, 4, 8, 16, 32, 64];

interface Props {
  dimension: Dimension;
  view: Corners;
  area: SelectionView | undefined;
  onClose(): void;
}

export function PictureDialog({ dimension, view, area, onClose }: Props): VNode {
  const span = spanOf(dimension);
  const [corners] = useState(() => ({
    view,
    selection: area && cornersOfSelection(area, span),
    dimension: boundsOf([...dimension.columns.values()], span),
  }));
  const [subject, setSubject] = useState<Subject>(corners.selection ? "selection" : "view");
  const [chosenScale, setScale] = useState<number | undefined>(undefined);
  const [saved, setSaved] = useState<string | undefined>(undefined);
  const [[from, to], cut] = [corners[subject] ?? view, cutOf(dimension).value];
  const measure = async () => {
    const { finestScale } = await utilityWorker.call("measureFrame", { from, to, blocksPerPixel: 1 });
    const frame: Frame = { from, to, blocksPerPixel: chosenScale ?? finestScale };
    return { frame, ...(await utilityWorker.call("measureFrame", frame)) };
  };
  const measured = useAnswer(measure, [subject, chosenScale]);
  const [easel, work] = [useCore(), useWork()];
  const save = (frame: Frame): void =>
    work.start("Drawing the picture", async ({ signal, report }) => {
      setSaved(undefined);
      const marks =
        subject === "selection" ? new Map(area?.regions.map(({ x, z, marks }) => [columnKey(x, z), marks])) : undefined;
      const overlaps = (region: number, axis: 0 | 1): boolean =>
        16 * span * (region + 1) > from[axis] && 16 * span * region <= to[axis];
      const isIn = ({ x, z }: Column): boolean =>
        overlaps(x, 0) && overlaps(z, 1) && (marks?.has(columnKey(x, z)) ?? true);
      const columns = [...dimension.columns.values()].filter((column) => isIn(column) && sketchOf(column));
      let [done, undrawn] = [0, 0];
      await easel.call("startPoster", frame);
      await pool.each(
        columns,
        async ({ x, z, entries }, core) => {
          const source = entries.find(({ mapData }) => mapData?.sketch)?.source;
          const piece = source && (await core.call("pieceOf", source, frame, [x, z], cut, marks?.get(columnKey(x, z))));
          undrawn += piece?.undrawn ?? 0;
          if (piece) await easel.call("pastePiece", piece);
          report(++done / columns.length);
        },
        signal,
      );
      const png = await easel.call("finishPoster");
      signal.throwIfAborted();
      download(`${titleOf(dimension.world)} ${dimension.name}.png`, png);
      setSaved(undrawn > 0 ? `Saved. The blocks of ${count(undrawn, "chunk")} cannot be decoded.` : "Saved.");
    });
  const scales = [...new Set([...SCALES, measured?.finestScale ?? 1])].sort((a, b) => a - b);
  const subjects = (
    [
      ["view", "The view"],
      ["selection", "The selection"],
      ["dimension", `All of ${dimension.name}`],
    ] as const
  ).filter(([name]) => corners[name]);
  const { checked, files } = dimension.world.status.totals;
  const refusal =
    measured?.refusal ?? work.error ?? (checked < files ? "Wait until every file is checked." : undefined);
  const footer = (
    <div class="finish">
      {work.activity ? (
        <span class="toolbar">
          <ProgressBar activity={work.activity} />
        </span>
      ) : (
        <output class="fills">{saved}</output>
      )}
      <button
        type="button"
        class="primary"
        disabled={!measured || Boolean(measured.refusal) || checked < files || Boolean(work.activity)}
        onClick={() => measured && save(measured.frame)}
      >
        Save PNG
      </button>
    </div>
  );
  return (
    <Dialog title="Save as picture" guide="find-my-base" kind="narrow" footer={footer} onClose={onClose}>
      <div class="toolbar wraps">
        <Segments label="What to draw" value={subject} options={subjects} onChange={setSubject} />
        <Select
          label="Scale"
          value={measured?.frame.blocksPerPixel}
          options={scales.map((scale) => [scale, `${count(scale, "block")} per pixel`] as const)}
          onChange={setScale}
        />
      </div>
      {refusal ? (
        <p class="with-mark" role="alert">
          <StatusMark status="error" />
          {refusal}
        </p>
      ) : (
        <p>
          <b>{measured?.pixels.map(number).join(" by ")} pixels</b>, from x {from[0]}, z {from[1]} to x {to[0]}, z{" "}
          {to[1]}
          {cut !== undefined && `, cut at y ${cut}`}.
        </p>
      )}
      <p class="muted">
        It shows the terrain without pins or overlays, north up, and is transparent where there is none.
      </p>
    </Dialog>
  );
}
