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

/** Chromium is to make no request of its own. */
export const QUIET_CHROMIUM = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
];

const within = (folders, names) => names.flatMap((name) => folders.filter(Boolean).map((path) => join(path, name)));

/** @returns {string | undefined} the executable that the browser tests drive */
export function findChromium() {
  const { SECTORSCOPE_CHROMIUM, PATH = "", LOCALAPPDATA, PROGRAMFILES } = process.env;
  if (SECTORSCOPE_CHROMIUM) return SECTORSCOPE_CHROMIUM;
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

/** @returns {string | undefined} the executable that the smoke test drives */
export function findFirefox() {
  const { SECTORSCOPE_FIREFOX, PATH = "", PROGRAMFILES } = process.env;
  const usual = [
    ...within(PATH.split(delimiter), ["firefox", "firefox-esr"]),
    "/Applications/Firefox.app/Contents/MacOS/firefox",
    ...within([PROGRAMFILES], ["Mozilla Firefox/firefox.exe"]),
  ];
  return SECTORSCOPE_FIREFOX || usual.find((path) => existsSync(path));
}
