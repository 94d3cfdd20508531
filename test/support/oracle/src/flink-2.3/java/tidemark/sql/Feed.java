package tidemark.sql;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;

/** Hands a table's records from the driver to the readers of one scan. They all live in this JVM. */
final class Feed {
  private static final List<Feed> SCANS = new ArrayList<>();
  static volatile int partitions;

  final String table;
  volatile boolean ended;
  private final Map<Integer, Queue<JsonNode>> records = new ConcurrentHashMap<>();

  private Feed(String table) {
    this.table = table;
  }

  static void reset(int partitionCount) {
    SCANS.clear();
    partitions = partitionCount;
  }

  /** In the order of the plan. */
  static List<Feed> scans() {
    return SCANS;
  }

  /** Returns the new scan's place. */
  static int addScan(String table) {
    SCANS.add(new Feed(table));
    return SCANS.size() - 1;
  }

  Queue<JsonNode> partition(int number) {
    return records.computeIfAbsent(number, absent -> new ConcurrentLinkedQueue<>());
  }
}
