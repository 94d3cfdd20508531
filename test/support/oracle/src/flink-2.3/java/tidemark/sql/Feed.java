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
  private static int planned;
  static volatile int partitions;

  final String table;
  volatile boolean ended;
  private final Map<Integer, Queue<JsonNode>> records = new ConcurrentHashMap<>();
  /** Of each partition's next record. */
  final long[] offsets = new long[partitions];

  private Feed(String table) {
    this.table = table;
  }

  static void reset(int partitionCount) {
    SCANS.clear();
    partitions = partitionCount;
  }

  /** A job that is planned again has the same scans, which read on. */
  static void beginPlan() {
    planned = 0;
  }

  /** In the order of the plan. */
  static List<Feed> scans() {
    return SCANS;
  }

  /** Returns the new scan's place. */
  static int addScan(String table) {
    if (planned == SCANS.size()) SCANS.add(new Feed(table));
    return planned++;
  }

  Queue<JsonNode> partition(int number) {
    return records.computeIfAbsent(number, absent -> new ConcurrentLinkedQueue<>());
  }
}
