// Plain JavaScript, because `cargo xtask test` also runs it, without a compiler.

import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { chromium } from "@playwright/test";

const COMMANDS = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "microsoft-edge"];
const MAC_APPLICATIONS = ["Chromium", "Google Chrome", "Microsoft Edge"];
const WINDOWS_PROGRAMS = [
  "Chromium/Application/chrome.exe",
  "Google/Chrome/Application/chrome.exe",
  "Microsoft/Edge/Application/msedge.exe",
];

/** @returns {string | undefined} the executable that the browser tests drive */
export function findChromium() {
  const { SECTORSCOPE_CHROMIUM, PATH = "", LOCALAPPDATA, PROGRAMFILES } = process.env;
  if (SECTORSCOPE_CHROMIUM) return SECTORSCOPE_CHROMIUM;
  const within = (folders, names) => names.flatMap((name) => folders.filter(Boolean).map((path) => join(path, name)));
  return [
    ...within(PATH.split(delimiter), COMMANDS),
    ...within(
      ["/Applications", join(homedir(), "Applications")],
      MAC_APPLICATIONS.map((name) => `${name}.app/Contents/MacOS/${name}`),
    ),
    ...within([LOCALAPPDATA, PROGRAMFILES, process.env["PROGRAMFILES(X86)"]], WINDOWS_PROGRAMS),
    chromium.executablePath(),
  ].find((path) => existsSync(path));
}
