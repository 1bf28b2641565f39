import type { VNode } from "preact";
import { useId, useRef } from "preact/hooks";

export type MenuEntry = readonly [label: string, act: () => void];

interface Props {
  label: string;
  entries: readonly MenuEntry[];
}

/** A button that opens a short list of actions. */
export function Menu({ label, entries }: Props): VNode {
  const id = useId();
  const list = useRef<HTMLDivElement>(null);
  const place = (event: MouseEvent): void => {
    const box = (event.currentTarget as HTMLElement).getBoundingClientRect();
    const below = box.top < innerHeight / 2;
    const [top, bottom] = below ? [`${box.bottom + 4}px`, "auto"] : ["auto", `${innerHeight - box.top + 4}px`];
    Object.assign(list.current?.style ?? {}, {
      top,
      bottom,
      right: `${Math.min(innerWidth - box.right, innerWidth - 220)}px`,
    });
  };
  return (
    <>
      <button type="button" class="opens-menu" popovertarget={id} onClick={place}>
        {label}
      </button>
      <div ref={list} id={id} class="menu" popover="auto">
        {entries.map(([text, act]) => (
          <button key={text} type="button" popovertarget={id} popovertargetaction="hide" onClick={act}>
            {text}
          </button>
        ))}
      </div>
    </>
  );
}
