import { useEffect, useMemo, useState } from "preact/hooks";
import { Cancelled, Core, messageOf } from "../core/client";
import type { PlanRequest, PlanView, Source } from "../core/types";
import type { Notice } from "../worker/protocol";
import type { Outcome } from "../worker/tasks";

export interface Planning {
  plan?: PlanView | undefined;
  /** Present once the result is written and verified. */
  outcome?: Outcome | undefined;
  error?: string;
  /** Present while the work goes on. */
  fraction?: number;
}

/** A worker that lives as long as the calling component. */
export function useCore(): Core {
  const core = useMemo(() => new Core(), []);
  useEffect(() => () => core.stop(), [core]);
  return core;
}

/** Plans and applies again whenever an input changes, so that what is offered is always what is shown. */
export function usePlan(core: Core, request: Omit<PlanRequest, "now">, sources: Source[], backups: Source[]): Planning {
  const inputs = useMemo(() => ({ request, sources, backups }), [request, sources, backups]);
  const [state, setState] = useState<Planning & { inputs?: unknown }>({});
  useEffect(() => {
    let working = true;
    const listen = (notice: Notice): void => {
      if ("plan" in notice) setState({ inputs, plan: notice.plan, fraction: 0 });
      if ("progress" in notice) setState((last) => ({ ...last, fraction: notice.progress }));
    };
    core
      .watch(listen, "carryOut", { ...inputs.request, now: Date.now() }, inputs.sources, inputs.backups)
      .then((outcome) => setState(({ plan }) => ({ inputs, plan, outcome })))
      .catch((error: unknown) => error instanceof Cancelled || setState({ inputs, error: messageOf(error) }))
      .finally(() => {
        working = false;
      });
    return () => {
      if (working) core.stop();
    };
  }, [core, inputs]);
  return state.inputs === inputs ? state : { plan: state.plan, fraction: 0 };
}
