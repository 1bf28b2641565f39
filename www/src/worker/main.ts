import { initSync, Stage, Workspaces, watchReads } from "../../pkg/sectorscope";
import { send, startServing } from "./channel";
import type { Read, Request } from "./protocol";
import { openFile, tasks } from "./tasks";

const reads: Read[] = [];
let workspaces: Workspaces | undefined;
let stage: Stage | undefined;

function targetOf(method: string): object {
  if (method in tasks) return tasks;
  if (method in Stage.prototype) {
    stage ??= new Stage();
    return stage;
  }
  if (!(method in Workspaces.prototype)) return openFile();
  workspaces ??= new Workspaces();
  return workspaces;
}

function start(module: WebAssembly.Module): void {
  initSync({ module });
  watchReads((blob, hash) => void reads.push([blob, hash]));
}

function serve({ id, method, args }: Request): void {
  startServing(id);
  try {
    const target = targetOf(method);
    send({ id, value: Reflect.apply(Reflect.get(target, method), target, args), reads: reads.splice(0) });
  } catch (error) {
    // The core throws plain errors on purpose. Anything else left it halfway through a call.
    if (error instanceof Error && error.name === "Error" && !error.message.includes("borrowed")) {
      send({ id, error: error.message, reads: reads.splice(0) });
    } else {
      send({ id, fatal: `The reader stopped, probably for lack of memory (${String(error)}).` });
    }
  }
}

addEventListener("message", ({ data }: MessageEvent<WebAssembly.Module | Request>) => {
  if (data instanceof WebAssembly.Module) start(data);
  else serve(data);
});
