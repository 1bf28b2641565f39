// Gives files to one of the page's tasks, as its worker does, and prints one line for each. A trap ends the process.
import { closeSync, openSync, readdirSync, readFileSync, readSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";

const [bindings, task, ...paths] = process.argv.slice(2);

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

const alone = (item) => ({ item, sides: [], wholeFolder: true });

const TASKS = {
  inspect(item) {
    const sides = readdirSync(dirname(item.path)).filter((name) => name.endsWith(".mcc"));
    const { items, omissions } = core.listArchive(item) ?? core.unpackSave(item) ?? {};
    // The page salvages a cut save, which the library refuses in these words.
    if (omissions?.some(({ damage }) => damage === "cut"))
      return "This console save is damaged: it is cut short, and has lost its list of files.";
    return (items ?? [item]).map((inner) => report(inner, sides.map(itemOf))).join("");
  },
  locate: (item) => `${core.readLog(item).total} places`,
  find: (item) => `${core.findInRegion(alone(item), "stone", 20_000).total} hits`,
  draw(item) {
    const file = new core.OpenFile(alone(item));
    const { pixels } = file.verifyForMap(512).sketch;
    file.checked(0);
    return `${pixels.length / 4} pixels`;
  },
  mesh(item) {
    const stage = new core.Stage();
    stage.loadModel(false, alone(item), {});
    const { sides, notices } = stage.finishModels(1);
    return [...notices, stage.meshes(0, sides[0].columns, undefined, 0).notice].join(" ");
  },
  repair(item) {
    const planner = new core.RawPlanner();
    planner.add(new core.RawInput(item.path, readFileSync(item.path), true).open(), false);
    const { steps, warnings } = planner.run({ kind: "repair", restoreDeleted: false, now: 0 }, true);
    return [...steps, ...warnings].join(" ");
  },
};

for (const path of paths) {
  try {
    console.log(TASKS[task](itemOf(path)));
  } catch (error) {
    if (error.constructor !== Error) throw error;
    console.log(error.message.replaceAll("\n", " "));
  }
}
