const grouped = new Intl.NumberFormat("en-US");

export function number(value: number): string {
  return grouped.format(value);
}

export function count(amount: number, noun: string): string {
  return `${number(amount)} ${amount === 1 ? noun : `${noun.replace(/(?<=[^aeiou])y$/, "ie")}s`}`;
}

/** Decimal units, as in the core's messages. */
export function size(bytes: number): string {
  let value = bytes;
  for (const unit of ["B", "kB", "MB", "GB"]) {
    if (value < 999.5) return `${value.toFixed(unit !== "B" && value < 99.95 ? 1 : 0)} ${unit}`;
    value /= 1000;
  }
  return `${value.toFixed(1)} TB`;
}

export function percent(fraction: number, decimals = 0): string {
  const smallest = 10 ** -decimals;
  return fraction > 0 && fraction * 100 < smallest ? `<${smallest}%` : `${(fraction * 100).toFixed(decimals)}%`;
}

export function date(milliseconds: number): string {
  const time = new Date(milliseconds);
  return Number.isNaN(time.getTime())
    ? "unknown"
    : time
        .toISOString()
        .replace("T", " ")
        .replace(/:\d\d\.\d+Z$/, "");
}

export function hex(value: number, digits: number): string {
  return value.toString(16).padStart(digits, "0");
}

export function fileName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

export function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf("/") + 1);
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function clamp(value: number, low: number, high: number): number {
  return Math.max(low, Math.min(high, value));
}
