import { render } from "preact";
import { isSingleFile } from "./core/boot";
import { sweepScratch } from "./core/scratch";
import { App } from "./shell/App";
import { missingFeatures } from "./shell/support";
import { followHistory } from "./state/history";
import { viewer } from "./state/open-file";
import { workspaceWorker } from "./state/workers";
import "./styles/theme.css";
import "./styles/controls.css";
import "./styles/shell.css";
import "./styles/region.css";
import "./styles/inspector.css";
import "./styles/dialog.css";
import "./styles/world.css";
import "./styles/data.css";
import "./styles/changes.css";
import "./styles/check-up.css";
import "./styles/explore.css";
import "./styles/solid.css";
import "./styles/guide.css";

const root = document.getElementById("app");
const notice = document.getElementById("unsupported");
const missing = missingFeatures();
if (missing.length > 0) {
  notice?.prepend(`This browser lacks ${missing.join(", ")}. `);
} else if (root) {
  notice?.remove();
  render(<App />, root);
  followHistory();
  // The first real call reports a failure.
  viewer.call("practise").catch(() => undefined);
  workspaceWorker.call("places", "").catch(() => undefined);
  sweepScratch().catch(() => undefined);
  // Without it the page still works, only not offline.
  if (!isSingleFile) navigator.serviceWorker?.register("service-worker.js").catch(() => undefined);
}
