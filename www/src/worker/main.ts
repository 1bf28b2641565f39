import { initSync } from "../../pkg/sectorscope";
import { send, serving } from "./channel";
import type { Request } from "./protocol";
import { openFile, tasks } from "./tasks";

function serve({ id, method, args }: Request): void {
  serving.id = id;
  try {
    const target: object = method in tasks ? tasks : openFile();
    send({ id, value: Reflect.apply(Reflect.get(target, method), target, args) });
  } catch (error) {
    // The core throws plain errors on purpose. Anything else left it halfway through a call.
    if (error instanceof Error && error.name === "Error" && !error.message.includes("borrowed")) {
      send({ id, error: error.message });
    } else {
      send({ id, fatal: `The reader stopped, probably for lack of memory (${String(error)}).` });
    }
  }
}

addEventListener("message", ({ data }: MessageEvent<WebAssembly.Module | Request>) => {
  if (data instanceof WebAssembly.Module) initSync({ module: data });
  else serve(data);
});
