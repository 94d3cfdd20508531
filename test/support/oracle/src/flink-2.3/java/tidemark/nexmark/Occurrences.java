package tidemark.nexmark;

import org.apache.flink.table.functions.ScalarFunction;

/** How often a letter occurs in a text. test/support/nexmark/events.ts has the same in TypeScript. */
public final class Occurrences extends ScalarFunction {
  public long eval(String text, String letter) {
    return text == null ? 0 : text.length() - text.replace(letter, "").length();
  }
}
