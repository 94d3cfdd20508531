const BYTE_UNITS = ["B", "kB", "MB", "GB", "TB"];

/** To two significant digits, as sizes are only estimates. */
export function formatBytes(bytes: number): string {
  const rounded = Number(bytes.toPrecision(2));
  const unit = Math.max(
    0,
    BYTE_UNITS.findLastIndex((_, power) => rounded >= 1000 ** power),
  );
  return `${rounded / 1000 ** unit} ${BYTE_UNITS[unit]}`;
}
