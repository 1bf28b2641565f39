// Folds the whole build into one HTML file that works from file:// and makes no request.

import { readFileSync } from "node:fs";
import { extname } from "node:path";
import { gzipSync } from "node:zlib";
import type { Plugin } from "vite";
import { withPolicy } from "./policy.ts";

const ICON_TYPES: Record<string, string> = { ".svg": "image/svg+xml", ".png": "image/png" };

export function singleFile(fileName: string): Plugin {
  return {
    name: "sectorscope:single-file",
    apply: "build",

    config: () => ({
      publicDir: false,
      build: {
        // The site is built first, into the same directory.
        emptyOutDir: false,
        assetsInlineLimit: () => true,
        chunkSizeWarningLimit: Number.POSITIVE_INFINITY,
        cssCodeSplit: false,
        rolldownOptions: { output: { codeSplitting: false } },
      },
    }),

    // Where the site gets the wasm's URL, the single file gets its bytes: see core/boot.ts.
    load: {
      order: "pre",
      filter: { id: /\.wasm\?url$/ },
      handler(id) {
        const wasm = readFileSync(id.replace(/\?url$/, ""));
        return { code: `export default "${gzipSync(wasm, { level: 9 }).toString("base64")}";`, moduleType: "js" };
      },
    },

    generateBundle: {
      order: "post",
      handler(_options, bundle) {
        const unused = new Set(Object.keys(bundle));
        const take = (name: string): Buffer => {
          const file = bundle[name];
          if (!file) throw new Error(`the single file cannot include ${name}, which is not part of the build`);
          unused.delete(name);
          return Buffer.from(file.type === "chunk" ? file.code : file.source);
        };
        const html = inlineLinkedFiles(take("index.html").toString(), take);
        if (unused.size > 0) throw new Error(`the single file would have to request ${[...unused].join(", ")}`);

        for (const name of Object.keys(bundle)) delete bundle[name];
        this.emitFile({ type: "asset", fileName, source: withPolicy(html, []) });
      },
    },
  };
}

function inlineLinkedFiles(html: string, take: (name: string) => Buffer): string {
  const reference = /<(?:script|link)\b[^>]*\b(?:src|href)="\.?\/([^"]+)"[^>]*>(?:<\/script>)?/g;
  return html.replace(reference, (tag, name: string) => {
    const content = take(name);
    const extension = extname(name);
    if (extension === ".js") return `<script type="module">${escapeScript(content.toString())}</script>`;
    if (extension === ".css") return `<style>${content}</style>`;
    const type = ICON_TYPES[extension];
    if (!type) throw new Error(`the single file cannot include ${name}, whose type is unknown`);
    return tag.replace(/href="[^"]+"/, `href="data:${type};base64,${content.toString("base64")}"`);
  });
}

/** The HTML parser acts on these sequences even inside a JavaScript string. */
function escapeScript(code: string): string {
  return code.replace(/<(?=\/script|!--)/gi, "\\x3C");
}
