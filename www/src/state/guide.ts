// The page of the guide that is open beside the work.

import { signal } from "@preact/signals";
import type { Operation, Topic } from "../core/types";

/** The core names the pages that findings lead to. */
export type GuidePage = Topic | "README" | "undo-griefing" | "find-my-base" | "put-it-back";

export const CONTENTS: GuidePage = "README";

/** `isModal` puts it in front of a dialog, which would otherwise keep it out of reach. */
export const shownGuide = signal<{ page: string; isModal: boolean } | undefined>(undefined);

export function showGuide(page: GuidePage): void {
  shownGuide.value = { page, isModal: document.querySelector("dialog:modal") !== null };
}

export function pageAbout({ kind }: Operation): GuidePage {
  switch (kind) {
    case "rollback":
      return "undo-griefing";
    case "trim":
    case "compact":
    case "convert":
      return "make-it-smaller";
    case "repair":
      return "repair-chunks";
    case "remove":
      return "crash-at-one-spot";
    default:
      return "world-will-not-open";
  }
}
