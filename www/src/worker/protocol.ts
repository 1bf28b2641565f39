import type { OpenFile, Overview, PlanView } from "../../pkg/sectorscope";
import type { tasks } from "./tasks";

/** The worker's own tasks, and every question that its open file answers. */
export type Api = typeof tasks & Omit<OpenFile, keyof typeof tasks | "free" | symbol>;

export interface Request {
  id: number;
  method: keyof Api;
  args: unknown[];
}

export type Notice = { progress: number } | { layout: Overview } | { plan: PlanView };

/** After `fatal` the worker's memory cannot be trusted, and it must be replaced. */
export type Message = { id: number } & (
  | { notice: Notice }
  | { value: unknown }
  | { error: string }
  | { fatal: string }
);
