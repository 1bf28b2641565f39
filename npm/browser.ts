import init from "./sectorscope.js";

// Bundlers recognise this form of URL, and copy the file.
await init({ module_or_path: new URL("./sectorscope_bg.wasm", import.meta.url) });

export * from "./api.js";
