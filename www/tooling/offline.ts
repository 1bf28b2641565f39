// What makes the hosted page an app that works offline: a manifest, an icon and a service worker.

import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import type { Plugin } from "vite";

const read = (name: string): string => readFileSync(new URL(name, import.meta.url), "utf8");

const MANIFEST = {
  name: "Sectorscope",
  description: "See inside Minecraft region files and repair them. Nothing is uploaded.",
  start_url: "./",
  display: "standalone",
  background_color: "#f3f5f8",
  theme_color: "#ffffff",
  icons: [{ src: "icon.svg", sizes: "any", type: "image/svg+xml" }],
};

export function offline(): Plugin {
  return {
    name: "sectorscope:offline",
    apply: "build",
    enforce: "post",
    transformIndexHtml: () => [{ tag: "link", attrs: { rel: "manifest", href: "app.webmanifest" }, injectTo: "head" }],
    generateBundle(_, bundle) {
      const own = { "app.webmanifest": JSON.stringify(MANIFEST), "icon.svg": read("icon.svg") };
      const files = ["./", ...Object.keys(bundle).filter((name) => name !== "index.html"), ...Object.keys(own)];
      const contents = Object.values(bundle).map((file) => (file.type === "chunk" ? file.code : file.source));
      // A changed worker is what makes a browser take a new version.
      const version = [...contents, ...Object.values(own)]
        .reduce((hash, content) => hash.update(content), createHash("sha256"))
        .digest("hex");
      const worker = `const BUILD = ${JSON.stringify({ version: version.slice(0, 16), files })};\n${read("service-worker.js")}`;
      for (const [fileName, source] of Object.entries({ ...own, "service-worker.js": worker }))
        this.emitFile({ type: "asset", fileName, source });
    },
  };
}
