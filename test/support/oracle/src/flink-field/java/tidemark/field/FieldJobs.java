package tidemark.field;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.JobStatus;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import tidemark.minicluster.LoopbackCluster;
import tidemark.protocol.JsonLines;

/** Keeps one MiniCluster with real timers, and answers each command on stdin with a line on stdout. */
public final class FieldJobs {
  private static final int SLOTS = 32;

  private final LoopbackCluster cluster;
  private final Map<String, JobID> jobs = new HashMap<>();
  private final Map<String, Player> players = new HashMap<>();

  private FieldJobs(LoopbackCluster cluster) {
    this.cluster = cluster;
  }

  public static void main(String[] arguments) throws Exception {
    // A machine under load must not look like a cluster that has lost a node.
    var settings = Configuration.fromMap(Map.of(
        "taskmanager.memory.network.min", "256m", "heartbeat.timeout", "10 min", "pekko.ask.timeout", "10 min"));
    try (var cluster = new LoopbackCluster(SLOTS, settings)) {
      JsonLines.serve(JsonNode.class, new FieldJobs(cluster)::perform);
    }
    System.exit(0);
  }

  private Object perform(JsonNode request) throws Exception {
    String name = request.path("name").asText();
    switch (request.get("do").asText()) {
      case "counts" -> jobs.put(name, cluster.submit(CountJob.describe(environment(request), request)));
      case "sql" -> jobs.put(name, cluster.submit(SqlJob.describe(environment(request), request)));
      case "play" -> {
        players.put(name, new Player(request));
        players.get(name).start();
      }
      case "stop playing" -> {
        return Map.of("written", players.remove(name).finish());
      }
      case "fail" -> Journal.of(name).failNext.set(true);
      case "checkpoint" -> cluster.flink().triggerCheckpoint(jobs.get(name)).get();
      case "cancel" -> cancel(jobs.remove(name));
      case "stop" -> {
        String folder = request.get("folder").asText();
        var stopped = cluster.flink().stopWithSavepoint(jobs.get(name), folder, false, SavepointFormatType.CANONICAL);
        return Map.of("savepoint", stopped.get());
      }
      case "progress" -> {
        throwIfFailed(jobs.get(name));
        return Journal.of(name).progress();
      }
      case "subtasks" -> {
        return Map.of("states", sourceStates(jobs.get(name)));
      }
      case "journal" -> {
        return Journal.of(name).contents();
      }
      default -> throw new IllegalArgumentException("Unknown command: " + request);
    }
    return Map.of();
  }

  private static StreamExecutionEnvironment environment(JsonNode request) {
    Map<String, String> settings = new HashMap<>();
    request.get("settings").properties().forEach(entry -> settings.put(entry.getKey(), entry.getValue().asText()));
    return new StreamExecutionEnvironment(Configuration.fromMap(settings));
  }

  private void cancel(JobID job) throws Exception {
    if (!cluster.flink().getJobStatus(job).get().isGloballyTerminalState()) cluster.flink().cancelJob(job).get();
    cluster.flink().requestJobResult(job).get();
  }

  private void throwIfFailed(JobID job) throws Exception {
    if (cluster.flink().getJobStatus(job).get() != JobStatus.FAILED) return;
    throw new IllegalStateException(cluster.flink().getExecutionGraph(job).get().getFailureInfo().getExceptionAsString());
  }

  /** The state of each subtask of the source, as Flink's web UI shows it. */
  private List<String> sourceStates(JobID job) throws Exception {
    var source = cluster.flink().getExecutionGraph(job).get().getVerticesTopologically().iterator().next();
    return Arrays.stream(source.getTaskVertices()).map(task -> task.getExecutionState().name()).toList();
  }
}
