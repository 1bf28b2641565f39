import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { Cancelled } from "../core/client";
import type { ChangeSummaryView, Choice, JobListView, Operation, StepView } from "../core/types";
import { exclusively } from "../state/changes";
import type { Collection } from "../state/model";
import { changeSummaryOf, commit, discard, jobListFor, type Ran, type Running, runJobs } from "../state/operations";
import { revision } from "../state/workers";
import { useWork, type Work } from "../ui/hooks";
import type { Depth } from "../worker/tasks";

interface Planned {
  jobList: JobListView;
  ran: Ran[];
  summary: ChangeSummaryView;
}

export interface Planning extends Omit<Work, "start"> {
  /** `steps` and `summary` keep their old values while a new plan is on its way. */
  steps: StepView[] | undefined;
  summary: ChangeSummaryView | undefined;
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
      const jobList = await jobListFor(collection, operation, choices, running);
      const ran = await runJobs(jobList.jobs, depth, running, setSteps);
      const summary = await changeSummaryOf(collection, jobList, ran);
      if (running.signal.aborted) {
        discard(ran);
        throw new Cancelled();
      }
      unapplied.current = ran;
      setShown({ jobList, ran, summary, inputs });
      if (depth !== "show" || summary.steps.length === 0) setSteps(summary.steps);
    });
    return () => discard(unapplied.current.splice(0));
  }, [inputs]);

  const write = async ({ ran }: Planned, running: Running): Promise<Ran[]> => {
    if (depth !== "plan") return [...ran];
    const workItems = ran.filter(({ changes }) => changes).map(({ workItem }) => workItem);
    return [...ran.filter(({ changes }) => !changes), ...(await runJobs(workItems, "write", running))];
  };
  const current = shown?.inputs === inputs && !work.error ? shown : undefined;
  const apply = (): void => {
    if (!current) return;
    start("Writing and checking", async (running) => {
      const written = await write(current, running);
      await exclusively(() => {
        unapplied.current = [];
        return commit(collection, current.jobList, written);
      });
      onApplied();
    });
  };
  const summary = work.error ? undefined : shown?.summary;
  return {
    ...work,
    steps: work.error ? undefined : steps,
    summary,
    ran: current?.ran,
    retry: () => setAttempt(attempt + 1),
    apply,
  };
}
