import { BIGINT, orNull, scalar, STRING, type Family } from "../builtin.js";

const MAYBE = orNull(STRING);
/** java.net.URL knows no other protocols, and tidies nothing up, as JavaScript's URL would. */
const URL_PARTS = /^(https?|ftp|file|jar|mailto):(?:\/\/([^/?#]*))?([^?#]*)(?:\?([^#]*))?(?:#([^]*))?$/i;

function partOfUrl(url: string, part: string, key?: string): string | undefined {
  const match = URL_PARTS.exec(url.trim());
  if (!match) return undefined;
  const [, protocol, authority, path, query, ref] = match as (string | undefined)[];
  const at = authority?.lastIndexOf("@") ?? -1;
  const [, host, port = ""] = /^(\[[^\]]*\]|[^:]*)(?::([^]*))?/.exec(authority?.slice(at + 1) ?? "") ?? [];
  if (!/^\d*$/.test(port)) return undefined;
  if (key !== undefined) {
    const pair = part === "QUERY" ? query?.split("&").find((one) => one.startsWith(`${key}=`)) : undefined;
    return pair?.slice(key.length + 1);
  }
  const parts = new Map([
    ["PROTOCOL", protocol?.toLowerCase()],
    ["AUTHORITY", authority],
    ["USERINFO", at < 0 ? undefined : authority?.slice(0, at)],
    ["HOST", host],
    ["PATH", path],
    ["QUERY", query],
    ["FILE", query === undefined ? path : `${path}?${query}`],
    ["REF", ref],
  ]);
  return parts.get(part);
}

/** As an HTML form, where a space is a plus. */
function urlEncode(text: string): string {
  return new URLSearchParams([["", text]]).toString().slice(1);
}

function urlDecode(text: string): string | null {
  if (/%(?![\da-f]{2})/i.test(text)) return null;
  return new URLSearchParams(`v=${text.replaceAll("&", "%26")}`).get("v");
}

/** The last number of a short address is its last byte: 127.1 is 127.0.0.1. */
function addressToNumber(address: string): number | null {
  const parts = address.split(".").map((part) => (/^\d+$/.test(part) ? Number(part) : NaN));
  if (parts.length > 4 || !parts.every((part) => part <= 255)) return null;
  return parts.reduce((sum, part, at) => sum + part * (at === parts.length - 1 ? 1 : 256 ** (3 - at)), 0);
}

function numberToAddress(value: number): string | null {
  return value < 0 || value >= 2 ** 32 ? null : [24, 16, 8, 0].map((bits) => (value >>> bits) & 255).join(".");
}

/** Functions of the text of URLs and addresses. */
export const NETWORK: Family = {
  PARSE_URL: scalar("string, string, string?", MAYBE, partOfUrl),
  URL_ENCODE: scalar("string", MAYBE, urlEncode),
  URL_DECODE: scalar("string", MAYBE, urlDecode),
  INET_ATON: scalar("string", orNull(BIGINT), addressToNumber),
  INET_NTOA: scalar("integer", MAYBE, numberToAddress),
};
