import { render } from "preact";
import { App } from "./shell/App";
import { clerk } from "./state/files";
import { viewer } from "./state/open-file";
import "./styles/theme.css";
import "./styles/controls.css";
import "./styles/shell.css";
import "./styles/region.css";
import "./styles/inspector.css";
import "./styles/dialog.css";
import "./styles/world.css";
import "./styles/data.css";

const root = document.getElementById("app");
if (root) render(<App />, root);
viewer.warmUp();
clerk.warmUp();
