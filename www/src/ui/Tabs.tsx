import type { ComponentChildren, VNode } from "preact";
import { useId } from "preact/hooks";
import { Maximise } from "./Maximise";

interface Props<T> {
  tabs: readonly (readonly [T, string])[];
  current: T;
  onChange(tab: NoInfer<T>): void;
  /** Between the tabs and their content. */
  lead?: ComponentChildren;
  children: ComponentChildren;
}

export function Tabs<T extends string>({ tabs, current, onChange, lead, children }: Props<T>): VNode {
  const id = useId();
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowRight: 1, ArrowLeft: tabs.length - 1 }[event.key];
    const next = step && tabs[(tabs.findIndex(([name]) => name === current) + step) % tabs.length];
    if (!next) return;
    onChange(next[0]);
    document.getElementById(`${id}-${next[0]}`)?.focus();
  };
  return (
    <>
      <div class="tab-bar">
        <div class="tabs" role="tablist" onKeyDown={onKeyDown}>
          {tabs.map(([name, label]) => (
            <button
              key={name}
              id={`${id}-${name}`}
              type="button"
              role="tab"
              aria-selected={name === current}
              tabIndex={name === current ? 0 : -1}
              onClick={() => onChange(name)}
            >
              {label}
            </button>
          ))}
        </div>
        <Maximise />
      </div>{" "}
      {lead}
      <div class="tab-content" role="tabpanel" aria-labelledby={`${id}-${current}`}>
        {children}
      </div>
    </>
  );
}
