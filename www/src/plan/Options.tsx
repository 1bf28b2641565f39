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

const HAS_CODECS: Format[] = ["anvil", "sectorfile", "libclod"];

type Rewrite = Extract<Operation, { kind: "compact" | "convert" }>;

interface Props {
  operation: Rewrite;
  /** The format that is written. */
  format: Format;
  onChange(operation: Rewrite): void;
}

export function CodecChoice({ operation, format, onChange }: Props): VNode | null {
  const options: [Codec | undefined, string][] = [
    [undefined, operation.kind === "convert" ? "Keep where possible" : "Keep as it is"],
    ...CODECS.filter(([codec]) => codec !== "zstd" || format === "sectorfile"),
  ];
  if (!HAS_CODECS.includes(format)) return null;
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
  ["linear", "Linear (.linear)"],
  ["libclod", "Anvil with checksums (libclod compound)"],
];

/** `from` is the format that a single file has already. */
export function FormatChoice({ operation, from, onChange }: Omit<Props, "format"> & { from?: Format }): VNode {
  return (
    <span class="toolbar">
      Format
      <Select
        label="Format"
        value={operation.kind === "convert" ? operation.to : "anvil"}
        options={FORMATS.filter(([format]) => format !== from)}
        onChange={(to) => onChange({ kind: "convert", reach: operation.reach, to })}
      />
    </span>
  );
}
