// The only code that differs between the site and the single file.

// A URL on the site. In the single file, which may request nothing, the gzipped bytes in base64.
import wasmSource from "../../pkg/sectorscope_bg.wasm?url";
// Inline on the site too: only a worker made from a blob inherits the page's Content-Security-Policy.
import CoreWorker from "../worker/main.ts?worker&inline";

export const isSingleFile: boolean = import.meta.env.MODE === "single-file";

let compiled: Promise<WebAssembly.Module> | undefined;

/** Compiles the core once, for every worker to share. After a failure, the next call tries again. */
export function loadModule(): Promise<WebAssembly.Module> {
  compiled ??= compile().catch((error: unknown) => {
    compiled = undefined;
    throw error;
  });
  return compiled;
}

/** Starts a classic worker, which waits to be posted the compiled module. */
export function spawnWorker(): Worker {
  return new CoreWorker();
}

async function compile(): Promise<WebAssembly.Module> {
  const response = isSingleFile ? unpack(wasmSource) : await fetch(wasmSource);
  if (!response.ok) throw new Error(`Could not download ${wasmSource} (HTTP ${response.status}).`);
  // Streaming compilation insists on this type, which not every host sends.
  return response.headers.get("Content-Type") === "application/wasm"
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}

function unpack(base64: string): Response {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
}
