export const QUIET_CHROMIUM: string[];
export function findChromium(): string | undefined;
export function findFirefox(): string | undefined;
