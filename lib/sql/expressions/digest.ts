import { md5, sha1 } from "@noble/hashes/legacy.js";
import { sha224, sha256, sha384, sha512 } from "@noble/hashes/sha2.js";

const HASHES = { MD5: md5, SHA1: sha1, SHA224: sha224, SHA256: sha256, SHA384: sha384, SHA512: sha512 };

export type HashName = keyof typeof HASHES;

/** This has a module of its own so that the library loads with the first hash, and not with Tidemark. */
export function digestOf(name: HashName, bytes: Uint8Array): Uint8Array {
  return HASHES[name](bytes);
}
