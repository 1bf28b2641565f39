// Builds `docs/guide/` into the page, with its pictures, so that it can be read offline.

import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { Marked, type Token } from "marked";
import type { Plugin } from "vite";

const MODULE = "virtual:guide";
const FOLDER = fileURLToPath(new URL("../../docs/guide", import.meta.url));

/** The reference is not in the page, so a paragraph that points to it is left out. */
function leavesTheGuide(token: Token): boolean {
  return token.type === "paragraph" && /(?<!!)\[[^\]]*\]\(\.\.\//.test(token.raw);
}

/** The source of an object with a page's title and HTML. Adds the files of its pictures to `pictures`. */
function compile(name: string, names: string[], pictures: string[]): string {
  const markdown = new Marked({
    renderer: {
      link({ href, tokens }) {
        if (!names.includes(href)) throw new Error(`${name} links to ${href}, which is no page of the guide`);
        return `<a href="#" data-page="${basename(href, ".md")}">${this.parser.parseInline(tokens)}</a>`;
      },
      image({ href, text }) {
        const picture = `<img src="@picture${pictures.push(join(FOLDER, href)) - 1}" alt="${text}">`;
        return `<button type="button" class="picture" aria-pressed="false" title="Enlarge">${picture}</button>`;
      },
    },
  });
  const [heading, ...body] = markdown.lexer(readFileSync(join(FOLDER, name), "utf8"));
  if (heading?.type !== "heading") throw new Error(`${name} must start with its title`);
  // The panel's own heading is of the second level.
  for (const token of body) if (token.type === "heading") token.depth++;
  const html = markdown.parser(body.filter((token) => !leavesTheGuide(token)));
  return JSON.stringify({ title: heading.text, html }).replace(/@(picture\d+)/g, '" + $1 + "');
}

export function guide(): Plugin {
  return {
    name: "sectorscope:guide",
    resolveId: (id) => (id === MODULE ? `\0${MODULE}` : undefined),
    load(id) {
      if (id !== `\0${MODULE}`) return undefined;
      const [names, pictures] = [readdirSync(FOLDER).filter((name) => name.endsWith(".md")), [] as string[]];
      const pages = names.map((name) => `"${basename(name, ".md")}": ${compile(name, names, pictures)}`);
      const imports = pictures.map((path, at) => `import picture${at} from ${JSON.stringify(path)};`);
      return `${imports.join("\n")}\nexport const pages = { ${pages.join(",\n")} };`;
    },
  };
}
