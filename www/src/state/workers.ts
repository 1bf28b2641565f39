import { signal } from "@preact/signals";
import { Core } from "../core/client";
import type { Collection } from "./model";

/** Holds every workspace. It reads no file, so it answers at once and is never cancelled. */
export const workspaceWorker = new Core();
/** Unpacks archives and answers short questions about text, which should not wait behind a region. */
export const utilityWorker = new Core();

export const collections = signal<Collection[]>([]);
/** Changes when anything in a collection has. They are updated in place, because a world has tens of thousands of files. */
export const revision = signal(0);
