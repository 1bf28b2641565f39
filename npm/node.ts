import { readFileSync } from "node:fs";
import { initSync } from "./sectorscope.js";

initSync({ module: readFileSync(new URL("./sectorscope_bg.wasm", import.meta.url)) });

export * from "./api.js";
