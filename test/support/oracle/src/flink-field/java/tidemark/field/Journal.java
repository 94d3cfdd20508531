package tidemark.field;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;

/** What one job did, over all its restarts. The cluster runs in this JVM, so this needs no connector to get out. */
final class Journal {
  /** The lists of `Journal` in test/support/field/flink-job.ts. */
  private static final List<String> KINDS =
      List.of("opened", "readers", "windows", "dropped", "watermarks", "idle", "ended", "idleTicks");
  private static final Map<String, Journal> BY_NAME = new ConcurrentHashMap<>();

  final AtomicBoolean failNext = new AtomicBoolean();

  private final Map<String, List<Object>> entries = new HashMap<>();
  private final Map<Integer, Long> handledAt = new HashMap<>();
  private long openWindows;
  private long peakOpenWindows;

  private Journal() {
    for (String kind : KINDS) entries.put(kind, new ArrayList<>());
  }

  static Journal of(String job) {
    return BY_NAME.computeIfAbsent(job, name -> new Journal());
  }

  synchronized void add(String kind, Object entry) {
    entries.get(kind).add(entry);
  }

  /** The window operator has counted or dropped this record. */
  synchronized void handle(int id) {
    handledAt.putIfAbsent(id, System.currentTimeMillis());
  }

  synchronized void changeOpenWindows(int change) {
    openWindows += change;
    peakOpenWindows = Math.max(peakOpenWindows, openWindows);
  }

  /** How many entries there are of each kind, and how many different records have been handled. */
  synchronized Map<String, Integer> progress() {
    Map<String, Integer> counts = new HashMap<>(Map.of("handled", handledAt.size()));
    entries.forEach((kind, list) -> counts.put(kind, list.size()));
    return counts;
  }

  synchronized Map<String, Object> contents() {
    Map<String, Object> copy = new HashMap<>(Map.of("peakOpenWindows", peakOpenWindows));
    copy.put("handledAt", new HashMap<>(handledAt));
    entries.forEach((kind, list) -> copy.put(kind, List.copyOf(list)));
    return copy;
  }
}
