import type { ComponentChildren, VNode } from "preact";
import { percent } from "../core/format";
import type { Activity } from "../state/job";
import type { Status } from "../state/status";
import { useDelayed } from "./hooks";
import { Maximise } from "./Maximise";

interface ChoiceProps<T> {
  label: string;
  value: T;
  options: readonly (readonly [T, string])[];
  onChange(value: NoInfer<T>): void;
}

export function Select<T>({ label, value, options, onChange }: ChoiceProps<T>): VNode {
  const choose = (index: number): void => {
    const option = options[index];
    if (option) onChange(option[0]);
  };
  return (
    <select aria-label={label} title={label} onChange={(event) => choose(event.currentTarget.selectedIndex)}>
      {options.map(([option, text]) => (
        <option key={text} selected={option === value}>
          {text}
        </option>
      ))}
    </select>
  );
}

export function Segments<T>({ label, value, options, onChange }: ChoiceProps<T>): VNode {
  return (
    <fieldset class="segments" aria-label={label}>
      {options.map(([option, text]) => (
        <button key={text} type="button" aria-pressed={option === value} onClick={() => onChange(option)}>
          {text}
        </button>
      ))}
    </fieldset>
  );
}

interface SliderProps {
  /** Shown beside it, with the value. */
  label: string;
  name: string;
  value: number;
  low: number;
  high: number;
  onChange(value: number): void;
}

export function Slider({ label, name, value, low, high, onChange }: SliderProps): VNode {
  return (
    <span class="slider">
      <span>{label}</span>
      <input
        type="range"
        aria-label={name}
        aria-valuetext={label}
        min={low}
        max={high}
        value={value}
        onInput={(event) => onChange(event.currentTarget.valueAsNumber)}
      />
    </span>
  );
}

const MARKS: Record<Status, [label: string, path: string]> = {
  healthy: ["Healthy", "M4.6 8.3l2.3 2.3 4.5-4.9"],
  error: ["Error", "M5.3 5.3l5.4 5.4m0-5.4l-5.4 5.4"],
  warning: ["Warning", "M8 4.2v4.4m0 3v.1"],
  note: ["Note", "M8 7.4v4.4m0-7.4v.1"],
  waiting: ["Not checked yet", ""],
  skipped: ["Skipped", "M5 8h6"],
};

/** Each status has its own shape as well as its own colour. */
export function StatusMark({ status, label }: { status: Status; label?: string }): VNode {
  const [name, path] = MARKS[status];
  return (
    <svg class={`mark ${status}`} viewBox="0 0 16 16" role="img" aria-label={label ?? name}>
      <circle cx="8" cy="8" r="7.5" />
      <path d={path} />
    </svg>
  );
}

export function ProgressBar({ activity: { label, fraction, secondsLeft, cancel } }: { activity: Activity }): VNode {
  const left =
    secondsLeft !== undefined &&
    ` · ${secondsLeft < 90 ? `${Math.ceil(secondsLeft)} s` : `${Math.round(secondsLeft / 60)} min`} left`;
  return (
    <>
      <span>{label}</span>
      <progress value={fraction} aria-label={label} />
      <span class="muted">
        {percent(fraction)}
        {left}
      </span>
      <button type="button" onClick={cancel}>
        Cancel
      </button>
    </>
  );
}

export function Progress({ activity }: { activity: Activity | undefined }): VNode | null {
  const shown = useDelayed(activity !== undefined, 200);
  if (!activity || !shown) return null;
  return (
    <div class="toast">
      <ProgressBar activity={activity} />
    </div>
  );
}

interface PanelProps {
  title: string;
  kind: string;
  tools?: ComponentChildren;
  children: ComponentChildren;
}

export function Panel({ title, kind, tools, children }: PanelProps): VNode {
  return (
    <section class={`panel ${kind}`} aria-label={title}>
      <header class="toolbar">
        <h2>{title}</h2>
        {tools}
        <Maximise />{" "}
      </header>
      {children}
    </section>
  );
}

export function Facts({ facts }: { facts: readonly (readonly [string, ComponentChildren])[] }): VNode {
  return (
    <dl class="facts">
      {facts.map(([label, value]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export function Empty({ children }: { children: ComponentChildren }): VNode {
  return <p class="empty">{children}</p>;
}

/** Loses its start when it does not fit, because the names in one world differ at the end. */
export function Path({ children, title }: { children: string; title?: string | undefined }): VNode {
  return (
    <span class="grow path" title={title}>
      <bdi dir="ltr">{children}</bdi>
    </span>
  );
}
