import type { VNode } from "preact";

type Read = (view: DataView, isLittle: boolean) => number | bigint;

/** The shortest decimal that is this 32-bit float. */
function shortest(value: number): number {
  const roundings = [6, 7, 8, 9].map((digits) => Number(value.toPrecision(digits)));
  return roundings.find((rounded) => Math.fround(rounded) === value) ?? value;
}

const TYPES: [name: string, width: number, read: Read][] = [
  ["i8", 1, (view) => view.getInt8(0)],
  ["u8", 1, (view) => view.getUint8(0)],
  ["i16", 2, (view, isLittle) => view.getInt16(0, isLittle)],
  ["u16", 2, (view, isLittle) => view.getUint16(0, isLittle)],
  ["i32", 4, (view, isLittle) => view.getInt32(0, isLittle)],
  ["u32", 4, (view, isLittle) => view.getUint32(0, isLittle)],
  ["i64", 8, (view, isLittle) => view.getBigInt64(0, isLittle)],
  ["u64", 8, (view, isLittle) => view.getBigUint64(0, isLittle)],
  ["f32", 4, (view, isLittle) => shortest(view.getFloat32(0, isLittle))],
  ["f64", 8, (view, isLittle) => view.getFloat64(0, isLittle)],
];

/** The bytes from the cursor on, read as each type in both byte orders. */
export function ByteValues({ bytes }: { bytes: Uint8Array }): VNode {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return (
    <table class="byte-values" aria-label="Value under the cursor">
      <thead>
        <tr>
          <th scope="col">Type</th>
          <th scope="col">Big-endian</th>
          <th scope="col">Little-endian</th>
        </tr>
      </thead>
      <tbody>
        {TYPES.map(([name, width, read]) => (
          <tr key={name}>
            <th scope="row">{name}</th>
            {[false, true].map((isLittle) => (
              <td key={isLittle}>{width > bytes.length ? "–" : String(read(view, isLittle))}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
