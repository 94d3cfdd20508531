package tidemark.oracle;

import tidemark.protocol.JsonLines;

/** Reads one scenario per line of stdin, and writes one answer per line of stdout. */
public final class Oracle {
    private Oracle() {}

    public static void main(String[] arguments) throws Exception {
        JsonLines.serve(Scenario.class, History::run);
        Bench.IO.close();
    }
}
