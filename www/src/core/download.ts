export function download(name: string, blob: Blob): void {
  const link = document.createElement("a");
  // Without this type, browsers may add an extension of their own to the name.
  link.href = URL.createObjectURL(blob.slice(0, blob.size, "application/octet-stream"));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
