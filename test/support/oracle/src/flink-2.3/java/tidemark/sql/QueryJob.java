package tidemark.sql;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.apache.flink.api.common.JobID;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.runtime.execution.ExecutionState;
import org.apache.flink.runtime.jobmaster.JobResult;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.table.api.SqlParserException;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.TableException;
import org.apache.flink.table.api.ValidationException;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.util.ExceptionUtils;
import tidemark.minicluster.LoopbackCluster;

/**
 * One query, planned and run by Flink. A step hands rows to one source, waits for a periodic watermark, and takes a
 * checkpoint. The barrier follows the rows and watermarks through every operator, so once the checkpoint is complete
 * the step has emitted all that it will. No answer depends on how long anything takes.
 */
final class QueryJob {
  private static final Pattern SET = Pattern.compile("SET '?([^' =]+)'? *= *'?([^']*)'?");
  private static final int PATIENCE_SECONDS = 120;
  private static final Queue<List<Object>> EMITTED = new ConcurrentLinkedQueue<>();

  private final LoopbackCluster cluster;
  private final JsonNode question;
  private CompletableFuture<JobResult> result;

  QueryJob(LoopbackCluster cluster, JsonNode question) {
    this.cluster = cluster;
    this.question = question;
  }

  Map<String, Object> run() throws Exception {
    EMITTED.clear();
    Feed.reset(question.get("partitions").asInt());
    LookupConnector.reset(question.path("lookups"));
    Configuration settings = Configuration.fromMap(Map.of(
        "parallelism.default", "1",
        "table.local-time-zone", "UTC",
        "pipeline.auto-watermark-interval", "5 ms",
        "restart-strategy.type", "none",
        "execution.checkpointing.interval", "1 d",
        "execution.checkpointing.checkpoints-after-tasks-finish", "false"));
    var environment = new StreamExecutionEnvironment(settings);
    var tables = StreamTableEnvironment.create(environment);
    Table table;
    try {
      for (JsonNode statement : question.get("setup")) {
        var set = SET.matcher(statement.asText());
        if (set.matches()) tables.getConfig().set(set.group(1), set.group(2));
        else tables.executeSql(statement.asText());
      }
      table = tables.sqlQuery(question.get("query").asText());
      tables.toChangelogStream(table).map(row -> EMITTED.add(Values.change(row))).sinkTo(new DiscardingSink<>());
    } catch (RuntimeException | AssertionError failure) {
      // The optimizer wraps what its rules throw.
      Throwable refusal = ExceptionUtils.findThrowable(failure, QueryJob::isRefusal).orElse(rootOf(failure));
      return Map.of("refused", firstLine(refusal));
    }
    var columns = table.getResolvedSchema().getColumns().stream()
        .map(column -> List.of(column.getName(), column.getDataType().getLogicalType().asSummaryString()))
        .toList();
    JobID job = cluster.submit(environment);
    result = cluster.flink().requestJobResult(job);
    try {
      return Map.of("columns", columns, "steps", question.get("ends").asBoolean() ? runToEnd() : runSteps(job));
    } catch (Exception failure) {
      if (!question.path("fails").asBoolean()) throw failure;
      Throwable cause = result.get(PATIENCE_SECONDS, TimeUnit.SECONDS).getSerializedThrowable().orElseThrow();
      return Map.of("failed", firstLine(rootOf(cause)));
    } finally {
      if (!result.isDone()) cluster.flink().cancelJob(job);
      result.get(PATIENCE_SECONDS, TimeUnit.SECONDS);
    }
  }

  private static Throwable rootOf(Throwable error) {
    return error.getCause() == null ? error : rootOf(error.getCause());
  }

  private static String firstLine(Throwable error) {
    return Objects.toString(error.getMessage(), error.toString()).lines().findFirst().orElse("");
  }

  private static boolean isRefusal(Throwable error) {
    return error instanceof ValidationException
        || error instanceof TableException
        || error instanceof SqlParserException;
  }

  private List<Object> runToEnd() throws Exception {
    for (JsonNode step : question.get("steps")) {
      for (Feed feed : Feed.of(step.get("table").asText())) feed.offer(step.get("rows"), true);
    }
    await(result);
    return List.of(drain());
  }

  private List<Object> runSteps(JobID job) throws Exception {
    while (!isRunning(job)) await(new CompletableFuture<>().completeOnTimeout(0, 5, TimeUnit.MILLISECONDS));
    List<Object> steps = new ArrayList<>();
    for (JsonNode step : question.get("steps")) {
      for (Feed feed : Feed.of(step.get("table").asText())) {
        await(feed.offer(step.get("rows"), false));
        await(cluster.flink().triggerCheckpoint(job));
      }
      steps.add(drain());
    }
    return steps;
  }

  private boolean isRunning(JobID job) throws Exception {
    var graph = cluster.flink().getExecutionGraph(job).get();
    int running = 0;
    for (var task : graph.getAllExecutionVertices()) {
      if (task.getExecutionState() != ExecutionState.RUNNING) return false;
      running++;
    }
    return running > 0;
  }

  /** Waits for {@code future}, and throws the job's failure if that comes first. */
  private void await(CompletableFuture<?> future) throws Exception {
    CompletableFuture.anyOf(result, future).get(PATIENCE_SECONDS, TimeUnit.SECONDS);
    if (!result.isDone()) return;
    result.get().toJobExecutionResult(getClass().getClassLoader());
    if (future != result) throw new IllegalStateException("The job ended before its last step.");
  }

  private static List<Object> drain() {
    List<Object> rows = new ArrayList<>();
    while (!EMITTED.isEmpty()) rows.add(EMITTED.remove());
    return rows;
  }
}
