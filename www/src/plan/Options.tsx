import type { VNode } from "preact";
import type { Action, Codec, Format } from "../core/types";
import { Select } from "../ui/controls";

const CODECS: [Codec, string][] = [
  ["zlib", "zlib (the game's default)"],
  ["gzip", "gzip"],
  ["lz4", "LZ4 (faster, larger)"],
  ["none", "None"],
  ["zstd", "zstd"],
];

interface Props {
  action: Extract<Action, { kind: "compact" | "convert" }>;
  /** The format that is written. */
  format: Format;
  onChange(action: Action): void;
}

export function CodecChoice({ action, format, onChange }: Props): VNode {
  const options: [Codec | undefined, string][] = [
    [undefined, action.kind === "convert" ? "Keep where possible" : "Keep as it is"],
    ...CODECS.filter(([codec]) => codec !== "zstd" || format === "sectorfile"),
  ];
  return (
    <span class="toolbar">
      Compression
      <Select
        label="Compression"
        value={action.codec}
        options={options}
        onChange={(codec) => onChange({ ...action, codec })}
      />
    </span>
  );
}

const FORMATS: [Format, string][] = [
  ["anvil", "Anvil (.mca)"],
  ["sectorfile", "SectorFile (.sf)"],
];

export function FormatChoice({ action, onChange }: Omit<Props, "format">): VNode {
  return (
    <span class="toolbar">
      Format
      <Select
        label="Format"
        value={action.kind === "convert" ? action.to : "anvil"}
        options={FORMATS}
        onChange={(to) => onChange({ kind: "convert", to })}
      />
    </span>
  );
}
