package tidemark.sql;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.apache.flink.core.io.InputStatus;

/** Hands a table's rows from the driver to one scan of that table. Both live in this JVM. */
final class Feed {
  private static final Map<String, List<Feed>> FEEDS = new ConcurrentHashMap<>();
  static volatile int partitions;

  private CompletableFuture<Void> available = new CompletableFuture<>();
  private CompletableFuture<Void> ticked;
  private JsonNode rows;
  private boolean last;

  static void reset(int partitionCount) {
    FEEDS.clear();
    partitions = partitionCount;
  }

  /** One for each scan of the table, in the order of the plan. */
  static List<Feed> of(String table) {
    return FEEDS.computeIfAbsent(table, name -> new ArrayList<>());
  }

  /** Returns the new scan's place among the table's. */
  static int addScan(String table) {
    of(table).add(new Feed());
    return of(table).size() - 1;
  }

  /** Completes at the first periodic watermark after the rows were read. */
  synchronized CompletableFuture<Void> offer(JsonNode next, boolean ends) {
    rows = next;
    last = ends;
    ticked = new CompletableFuture<>();
    available.complete(null);
    return ticked;
  }

  /** Reads all offered rows in one call, so that no periodic watermark falls among them. */
  synchronized InputStatus poll(Consumer<JsonNode> reader) {
    if (rows == null) return InputStatus.NOTHING_AVAILABLE;
    rows.forEach(reader);
    rows = null;
    available = new CompletableFuture<>();
    return last ? InputStatus.END_OF_INPUT : InputStatus.NOTHING_AVAILABLE;
  }

  synchronized void tick() {
    if (rows == null && ticked != null) ticked.complete(null);
  }

  synchronized CompletableFuture<Void> available() {
    return available;
  }
}
