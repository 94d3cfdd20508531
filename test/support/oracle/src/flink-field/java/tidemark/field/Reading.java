package tidemark.field;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.functions.RichMapFunction;

/** Chained to the source, it notes when its subtask started, read each record and stopped. It fails when told to. */
final class Reading extends RichMapFunction<Event, Event> {
  private final String job;
  private transient Journal journal;
  private transient long openedAt;
  private transient List<Integer> ids;
  private transient List<Long> times;

  Reading(String job) {
    this.job = job;
  }

  @Override
  public void open(OpenContext context) {
    journal = Journal.of(job);
    openedAt = System.currentTimeMillis();
    ids = new ArrayList<>();
    times = new ArrayList<>();
    journal.add("opened", openedAt);
  }

  @Override
  public Event map(Event event) {
    if (journal.failNext.compareAndSet(true, false)) throw new IllegalStateException("The test asked for a failure.");
    ids.add(event.id);
    times.add(System.currentTimeMillis());
    return event;
  }

  @Override
  public void close() {
    if (journal == null) return;
    int subtask = getRuntimeContext().getTaskInfo().getIndexOfThisSubtask();
    journal.add("readers", Map.of("subtask", subtask, "openedAt", openedAt, "ids", ids, "times", times));
  }
}
