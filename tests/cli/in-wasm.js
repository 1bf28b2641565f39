// Opens files as the page's worker does, and prints one line for each. A trap ends the process.
import { closeSync, openSync, readdirSync, readFileSync, readSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";

const [bindings, ...paths] = process.argv.slice(2);

// Node cannot read a Blob without waiting, so these stand in for the browser's.
globalThis.Blob = class {
  constructor([bytes], size = bytes.length, read = (start, end) => bytes.slice(start, end).buffer) {
    Object.assign(this, { size, read });
  }
  slice(start, end) {
    return () => this.read(Math.min(start, this.size), Math.min(end, this.size));
  }
};
globalThis.FileReaderSync = class {
  readAsArrayBuffer = (read) => read();
};

function itemOf(path) {
  const read = (start, end) => {
    const [bytes, file] = [new Uint8Array(end - start), openSync(path)];
    readSync(file, bytes, 0, bytes.length, start);
    closeSync(file);
    return bytes.buffer;
  };
  return { path, blob: new Blob([], statSync(path).size, read) };
}

const core = await import(pathToFileURL(join(bindings, "sectorscope.js")));
core.initSync({ module: readFileSync(join(bindings, "sectorscope_bg.wasm")) });

function report(item, sides) {
  const file = new core.OpenFile({ item, sides, wholeFolder: true });
  file.overview();
  file.verify(() => {});
  file.overview();
  const text = file.report();
  file.free();
  return text;
}

for (const path of paths) {
  try {
    const item = itemOf(path);
    const sides = readdirSync(dirname(path)).filter((name) => name.endsWith(".mcc"));
    const items = core.listArchive(item)?.items ?? core.unpackSave(item) ?? [item];
    console.log(items.map((inner) => report(inner, sides.map(itemOf))).join(""));
  } catch (error) {
    if (error.constructor !== Error) throw error;
    console.log(error.message.replaceAll("\n", " "));
  }
}
