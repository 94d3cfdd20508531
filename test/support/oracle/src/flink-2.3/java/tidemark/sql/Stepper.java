package tidemark.sql;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.TimeUnit;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.execution.ExecutionState;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobgraph.JobVertex;
import org.apache.flink.runtime.jobgraph.JobVertexID;
import org.apache.flink.runtime.jobmaster.JobResult;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.util.function.SupplierWithException;
import tidemark.oracle.ManualClock;

/**
 * Runs a job on a manual clock, one task at a time from the sources down. Buffers are flushed at every write, so after
 * one such pass a record or a timer has had all its effects. No answer depends on how long anything takes.
 */
final class Stepper implements AutoCloseable {
  private static final int PATIENCE_SECONDS = 120;
  private static final int MOST_SUBTASKS = 100;

  /** Flink makes the tasks itself, so they find their stepper here. */
  static volatile Stepper current;

  final ManualClock clock;
  /** False while the job starts or shuts down, when the tasks run by themselves. */
  volatile boolean stepping;

  private final MiniCluster cluster;
  private final JobGraph graph;
  private final List<JobVertexID> stepped = new ArrayList<>();
  private final Map<Integer, Subtask> subtasks = new ConcurrentSkipListMap<>();
  private final CompletableFuture<JobResult> result;

  Stepper(MiniCluster cluster, JobGraph graph, long startMillis) throws Exception {
    clock = new ManualClock(startMillis);
    this.cluster = cluster;
    this.graph = graph;
    current = this;
    for (JobVertex vertex : graph.getVerticesSortedTopologicallyFromSources()) {
      if (SteppedTasks.install(vertex)) stepped.add(vertex.getID());
    }
    cluster.submitJob(graph).get();
    result = cluster.requestJobResult(graph.getJobID());
  }

  /** Returns the subtask's place in the order of turns. */
  int add(JobVertexID vertex, int index, Subtask subtask) {
    int place = stepped.indexOf(vertex) * MOST_SUBTASKS + index;
    subtasks.put(place, subtask);
    return place;
  }

  void start() throws Exception {
    waitUntil(this::isReady, "The job did not start.");
    stepping = true;
    for (Subtask subtask : subtasks.values()) subtask.readAll();
  }

  /** Stops the job with a savepoint in {@code directory}, and returns the savepoint's path. */
  String stop(Path directory, boolean drain) throws Exception {
    var savepoint = cluster.stopWithSavepoint(
        graph.getJobID(), directory.toUri().toString(), drain, SavepointFormatType.CANONICAL);
    for (Subtask subtask : subtasks.values()) {
      if (subtask.isSource()) waitUntil(subtask::isStopping, "A source was not told to stop.");
    }
    read();
    stepping = false;
    for (Subtask subtask : subtasks.values()) subtask.release();
    await(savepoint);
    return savepoint.get(PATIENCE_SECONDS, TimeUnit.SECONDS);
  }

  private void waitUntil(SupplierWithException<Boolean, Exception> condition, String failure) throws Exception {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS);
    while (!result.isDone() && !condition.get()) {
      if (System.nanoTime() > deadline) throw new IllegalStateException(failure);
      Thread.sleep(2);
    }
    throwFailure();
  }

  private boolean isReady() throws Exception {
    var vertices = cluster.getExecutionGraph(graph.getJobID()).get().getAllVertices();
    for (var vertex : vertices.entrySet()) {
      for (var task : vertex.getValue().getTaskVertices()) {
        boolean runs = task.getExecutionState() == ExecutionState.RUNNING && stepped.contains(vertex.getKey());
        if (!runs && task.getExecutionState() != ExecutionState.FINISHED) return false;
      }
    }
    for (Subtask subtask : subtasks.values()) if (!subtask.isConnected()) return false;
    return !vertices.isEmpty() && TopicSource.UNASSIGNED_READERS.get() == 0;
  }

  /** Lets the sources read what they have been fed, and passes it on. */
  void read() throws Exception {
    for (Subtask subtask : subtasks.values()) {
      if (!subtask.isSource()) continue;
      subtask.readAll();
      passOn();
    }
  }

  void passOn() throws Exception {
    for (Subtask subtask : subtasks.values()) if (subtask.hasInput()) subtask.readAll();
  }

  void prepareCheckpoint() throws Exception {
    for (Subtask subtask : subtasks.values()) {
      subtask.prepareCheckpoint();
      passOn();
    }
  }

  void advance(long millis) throws Exception {
    long until = clock.absoluteTimeMillis() + millis;
    while (clock.nextTimer() < until) clock.advanceTo(Math.max(clock.nextTimer(), clock.absoluteTimeMillis()));
    clock.advanceTo(until);
  }

  /** Waits for {@code future}, and throws the job's failure if that comes first. */
  void await(CompletableFuture<?> future) throws Exception {
    CompletableFuture.anyOf(result, future).get(PATIENCE_SECONDS, TimeUnit.SECONDS);
    throwFailure();
  }

  private void throwFailure() throws Exception {
    if (result.isDone()) result.get().toJobExecutionResult(getClass().getClassLoader());
  }

  @Override
  public void close() throws Exception {
    if (!result.isDone()) cluster.cancelJob(graph.getJobID());
    result.get(PATIENCE_SECONDS, TimeUnit.SECONDS);
  }
}
