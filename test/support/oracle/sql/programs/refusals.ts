/**
 * Some programs must fail. The two sides word their errors differently, and any gap of Tidemark's is an error too. So a
 * failure counts only if it says what is listed here for that program.
 */
export const REFUSALS: Record<string, string> = {
  "Bitmap/bitmap-as-order-by-key": "cannot be ordered by a BITMAP",
  "FromChangelog/from-changelog-invalid-op-code": "and the codes are",
  "FromChangelog/from-changelog-null-op-code": "A row has NULL",
  "ToChangelog/to-changelog-duplicate-rowkind": "Name each kind of change once",
  "ToChangelog/to-changelog-invalid-descriptor": 'Expected ")", but found ","',
  "ToChangelog/to-changelog-invalid-op-mapping": "There is no kind of change",
  "Variant/parse-json-fail-malformed-json": "is not JSON",
};
