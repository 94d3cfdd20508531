import type { Connector } from "../connectors/connector.js";
import { unknownName } from "../error.js";
import { isAboutTime, isSlip, type Options } from "./options.js";
import { checkKafkaRange, readScanSettings } from "./scan-settings.js";
import { SCAN_OPTIONS, TIME_SETTINGS } from "./settings.js";

const WATERMARK_OPTIONS = SCAN_OPTIONS.filter((key) => key.startsWith("scan.watermark."));

/** Options that are handed on to a client, a format or a sink, or that name a column. */
const HANDED_ON =
  /^(fields|properties|sink|key|value|debezium|parquet|orc|avro|json|csv|partition)[.-]|^server-time-zone$/;

/**
 * Checks the options of a table, or of a hint on one. A slip in an option about time is an error, since the job would
 * run and mislead. Any other key that we do not know may be real, and is let through.
 */
export function checkTableOptions(options: Options, { closed }: Connector): void {
  for (const [key, { span }] of options) {
    if (SCAN_OPTIONS.includes(key) || HANDED_ON.test(key)) continue;
    const isSetting = TIME_SETTINGS.includes(key);
    const isMistake = closed ? isAboutTime(key) : /^scan\.watermark\.(idle|emit|align)/.test(key);
    if (isMistake || (isSetting && isAboutTime(key)) || isSlip(key, closed ? SCAN_OPTIONS : WATERMARK_OPTIONS))
      throw unknownName("option", key, SCAN_OPTIONS, span, isSetting ? "That one belongs in a SET statement." : "");
  }
  readScanSettings(new Map([...options].filter(([key]) => SCAN_OPTIONS.includes(key))));
  if (closed) checkKafkaRange(options);
}
