// The Content-Security-Policy, by which the browser enforces that no file leaves the machine.

import { createHash } from "node:crypto";
import type { Plugin } from "vite";

/** Adds the site's policy to its page. */
export function contentSecurityPolicy(): Plugin {
  return {
    name: "sectorscope:policy",
    apply: "build",
    transformIndexHtml: { order: "post", handler: (html) => withPolicy(html, ["'self'"]) },
  };
}

/** Lets a finished page use its own inline code, and load from `origins` alone. */
export function withPolicy(html: string, origins: string[]): string {
  const inline = [...html.matchAll(/<(script|style)\b[^>]*>(.*?)<\/\1>/gs)];
  const hashes = (tag: string) => inline.flatMap(([, name, text]) => (name === tag && text ? [hash(text)] : []));
  const directives = {
    "default-src": origins,
    "script-src": [...origins, ...hashes("script"), "'wasm-unsafe-eval'"],
    "style-src": [...origins, ...hashes("style")],
    "img-src": [...origins, "blob:", "data:"],
    "worker-src": [...origins, "blob:"],
    "object-src": [],
    "base-uri": [],
    "form-action": [],
  };
  const policy = Object.entries(directives)
    .map(([name, sources]) => `${name} ${sources.join(" ") || "'none'"}`)
    .join("; ");

  // A policy governs only what follows it, but the charset has to stay in the first 1024 bytes.
  const charset = /<meta charset=[^>]*>/i;
  if (!charset.test(html)) throw new Error("index.html must begin its head with <meta charset>");
  return html.replace(charset, `$&\n    <meta http-equiv="Content-Security-Policy" content="${policy}" />`);
}

function hash(text: string): string {
  // Browsers hash the text after normalising its line endings.
  return `'sha256-${createHash("sha256").update(text.replace(/\r\n?/g, "\n")).digest("base64")}'`;
}
