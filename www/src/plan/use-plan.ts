import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { Cancelled } from "../core/client";
import type { AccountView, AgendaView, Choice, Operation, StepView } from "../core/types";
import { exclusively } from "../state/changes";
import { revision } from "../state/keeper";
import type { Collection } from "../state/model";
import { accountOf, agendaFor, commit, discard, type Ran, type Running, runJobs } from "../state/operations";
import { useWork, type Work } from "../ui/hooks";
import type { Depth } from "../worker/tasks";

interface Planned {
  agenda: AgendaView;
  ran: Ran[];
  account: AccountView;
}

export interface Planning extends Omit<Work, "start"> {
  /** These two stay while a new plan is on its way. */
  steps: StepView[] | undefined;
  account: AccountView | undefined;
  /** Present while the plan is that of the present inputs. */
  ran: Ran[] | undefined;
  retry(): void;
  apply(): void;
}

/**
 * Plans again whenever an input changes, so that what is applied is always what is shown.
 * Without an operation there is no plan yet. Unless `depth` is "plan", the result is written and checked at once.
 */
export function usePlan(
  collection: Collection,
  operation: Operation | undefined,
  choices: Choice[],
  depth: Depth,
  onApplied: () => void,
): Planning {
  const { start, ...work } = useWork();
  const [attempt, setAttempt] = useState(0);
  const [steps, setSteps] = useState<StepView[] | undefined>(undefined);
  const [shown, setShown] = useState<(Planned & { inputs: object }) | undefined>(undefined);
  // Backups are part of the collection, which changes in place.
  void revision.value;
  const inputs = useMemo(() => ({}), [operation, choices, collection.backups, attempt]);
  /** Written results that nothing else holds. */
  const unapplied = useRef<Ran[]>([]);

  useLayoutEffect(() => {
    start("Planning", async (running) => {
      if (!operation) {
        setShown(undefined);
        return setSteps(undefined);
      }
      const agenda = await agendaFor(collection, operation, choices, running);
      const ran = await runJobs(agenda.jobs, depth, running, setSteps);
      const account = await accountOf(collection, agenda, ran);
      if (running.signal.aborted) {
        discard(ran);
        throw new Cancelled();
      }
      unapplied.current = ran;
      setShown({ agenda, ran, account, inputs });
      if (depth !== "show" || account.steps.length === 0) setSteps(account.steps);
    });
    return () => discard(unapplied.current.splice(0));
  }, [inputs]);

  const write = async ({ ran }: Planned, running: Running): Promise<Ran[]> => {
    if (depth !== "plan") return [...ran];
    const tickets = ran.filter(({ changes }) => changes).map(({ ticket }) => ticket);
    return [...ran.filter(({ changes }) => !changes), ...(await runJobs(tickets, "write", running))];
  };
  const current = shown?.inputs === inputs && !work.error ? shown : undefined;
  const apply = (): void => {
    if (!current) return;
    start("Writing and checking", async (running) => {
      const written = await write(current, running);
      await exclusively(() => {
        unapplied.current = [];
        return commit(collection, current.agenda, written);
      });
      onApplied();
    });
  };
  const account = work.error ? undefined : shown?.account;
  return {
    ...work,
    steps: work.error ? undefined : steps,
    account,
    ran: current?.ran,
    retry: () => setAttempt(attempt + 1),
    apply,
  };
}
