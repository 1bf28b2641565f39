import type { VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { count, fileName, number } from "../core/format";
import { asResult } from "../core/pool";
import type { MaterialView, StageView } from "../core/types";
import { Empty, ProgressBar, StatusMark } from "../ui/controls";
import { Dialog } from "../ui/Dialog";
import { useCore, useWork } from "../ui/hooks";
import { VirtualList } from "../ui/VirtualList";
import { Stage, type TagOpener } from "./Stage";
import type { Subject } from "./subject";

interface Props {
  /** Is asked once. Give the component a key to show something else. */
  subject(): Subject | Promise<Subject>;
  onTags?: TagOpener | undefined;
}

function Materials({ materials }: { materials: MaterialView[] }): VNode {
  const [cursor, setCursor] = useState<number | undefined>(undefined);
  return (
    <section class="materials" aria-label="Materials">
      <h2>
        Materials{" "}
        <span class="muted">
          {count(
            materials.reduce((sum, own) => sum + own.count, 0),
            "block",
          )}
        </span>
      </h2>
      <VirtualList
        label="Materials"
        count={materials.length}
        rowHeight={24}
        load={(start, length) => materials.slice(start, start + length)}
        inputs={[materials]}
        active={cursor}
        onActivate={setCursor}
      >
        {({ name, count, colour: [red, green, blue] }) => (
          <>
            <i class="swatch" style={{ backgroundColor: `rgb(${red} ${green} ${blue})` }} />
            <span class="grow">{name}</span>
            {number(count)}
          </>
        )}
      </VirtualList>
    </section>
  );
}

/** The 3D view. Its models live in a worker of its own, which ends with it. */
export function Solid({ subject: ask, onTags }: Props): VNode {
  const [core, work] = [useCore(), useWork()];
  const [loaded, setLoaded] = useState<{ subject: Subject; view: StageView; notices: string[] } | undefined>(undefined);
  useLayoutEffect(
    () =>
      work.start("Reading the blocks", async ({ signal, report }) => {
        signal.addEventListener("abort", () => core.stop());
        const [subject, failures] = [await ask(), [] as string[]];
        const loads = subject.sides.flatMap(({ loads }, side) => loads.map((load) => ({ ...load, side })));
        for (const [at, { side, source, take }] of loads.entries()) {
          signal.throwIfAborted();
          const result = await core.call("loadModel", side === 1, source, take).catch(asResult);
          if (result instanceof Error) failures.push(`${fileName(source.item.path)}: ${result.message}`);
          report((at + 1) / loads.length);
        }
        const view = await core.call("finishModels", subject.sides.length, subject.focus);
        setLoaded({
          subject,
          view,
          notices: [...(subject.notice ? [subject.notice] : []), ...view.notices, ...failures.slice(0, 3)],
        });
      }),
    [],
  );
  const bounds = loaded?.view.bounds;
  return (
    <div class="solid">
      <div class="solid-main">
        {loaded?.notices.map((notice) => (
          <p key={notice} class="notice with-mark">
            <StatusMark status="note" />
            {notice}
          </p>
        ))}
        {work.activity && (
          <div class="toolbar">
            <ProgressBar activity={work.activity} />
          </div>
        )}
        {(work.error || work.wasCancelled) && <Empty>{work.error ?? "Cancelled."}</Empty>}
        {loaded && !bounds && <Empty>There are no blocks here.</Empty>}
        {loaded && bounds && (
          <Stage core={core} subject={loaded.subject} view={loaded.view} bounds={bounds} onTags={onTags} />
        )}
      </div>
      {loaded && loaded.view.materials.length > 0 && <Materials materials={loaded.view.materials} />}
    </div>
  );
}

/** A button that opens the 3D view over the page. */
export function SolidButton({
  title,
  label = "3D",
  kind,
  onTags,
  ...props
}: Props & { title: string; label?: string; kind?: string }): VNode {
  const [isOpen, setOpen] = useState(false);
  const showTags: TagOpener = (...place) => {
    setOpen(false);
    onTags?.(...place);
  };
  return (
    <>
      <button type="button" class={kind} onClick={() => setOpen(true)}>
        {label}
      </button>
      {isOpen && (
        <Dialog title={title} guide="find-my-base" kind="wide" onClose={() => setOpen(false)}>
          <Solid {...props} onTags={onTags && showTags} />
        </Dialog>
      )}
    </>
  );
}
