import type { VNode } from "preact";
import type { Codec, Format, Operation } from "../core/types";
import { Select } from "../ui/controls";

const CODECS: [Codec, string][] = [
  ["zlib", "zlib (the game's default)"],
  ["gzip", "gzip"],
  ["lz4", "LZ4 (faster, larger)"],
  ["none", "None"],
  ["zstd", "zstd"],
];

type Rewrite = Extract<Operation, { kind: "compact" | "convert" }>;

interface Props {
  operation: Rewrite;
  /** The format that is written. */
  format: Format;
  onChange(operation: Rewrite): void;
}

export function CodecChoice({ operation, format, onChange }: Props): VNode {
  const options: [Codec | undefined, string][] = [
    [undefined, operation.kind === "convert" ? "Keep where possible" : "Keep as it is"],
    ...CODECS.filter(([codec]) => codec !== "zstd" || format === "sectorfile"),
  ];
  return (
    <span class="toolbar">
      Compression
      <Select
        label="Compression"
        value={operation.codec}
        options={options}
        onChange={(codec) => onChange({ ...operation, codec })}
      />
    </span>
  );
}

const FORMATS: [Format, string][] = [
  ["anvil", "Anvil (.mca)"],
  ["sectorfile", "SectorFile (.sf)"],
];

export function FormatChoice({ operation, onChange }: Omit<Props, "format">): VNode {
  return (
    <span class="toolbar">
      Format
      <Select
        label="Format"
        value={operation.kind === "convert" ? operation.to : "anvil"}
        options={FORMATS}
        onChange={(to) => onChange({ kind: "convert", reach: operation.reach, to })}
      />
    </span>
  );
}
