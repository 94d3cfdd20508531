package tidemark.sql;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.regex.Pattern;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.runtime.client.JobExecutionException;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobgraph.SavepointRestoreSettings;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.table.api.SqlParserException;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.TableException;
import org.apache.flink.table.api.ValidationException;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.table.catalog.Column;
import org.apache.flink.types.Row;
import org.apache.flink.util.ExceptionUtils;
import org.apache.flink.util.FileUtils;
import tidemark.minicluster.LoopbackCluster;

/**
 * One query or INSERT, planned and run by Flink. A step may restart the job from a savepoint. It then hands rows to one
 * table, and moves the clock.
 */
final class QueryJob {
  private static final Pattern SET = Pattern.compile("SET '?([^' =]+)'? *= *'?([^']*)'?");
  private static final Pattern INSERT = Pattern.compile("INSERT INTO (\\w+).*", Pattern.DOTALL);
  private static final long START = Instant.parse("2024-12-08T00:00:00Z").toEpochMilli();
  private static final int STEP_MILLIS = 1000;
  private static final Map<String, String> SETTINGS = Map.of(
      "parallelism.default", "1",
      "table.local-time-zone", "UTC",
      "restart-strategy.type", "none",
      "execution.buffer-timeout.interval", "0 ms");
  private static final Queue<List<Object>> EMITTED = new ConcurrentLinkedQueue<>();

  private final LoopbackCluster cluster;
  private final JsonNode question;
  private final List<String> setup = new ArrayList<>();
  private StreamExecutionEnvironment environment;
  private Stepper stepper;

  QueryJob(LoopbackCluster cluster, JsonNode question) {
    this.cluster = cluster;
    this.question = question;
    for (JsonNode statement : question.get("setup")) setup.add(statement.asText());
  }

  static boolean emit(Row row) {
    return EMITTED.add(Values.change(row));
  }

  Map<String, Object> run() throws Exception {
    EMITTED.clear();
    TopicSource.UNASSIGNED_READERS.set(0);
    Feed.reset(question.get("partitions").asInt());
    LookupConnector.reset(question.path("lookups"));
    List<List<String>> columns;
    try {
      columns = plan().stream()
          .map(column -> List.of(column.getName(), column.getDataType().getLogicalType().asSummaryString()))
          .toList();
    } catch (RuntimeException | AssertionError failure) {
      // The optimizer wraps what its rules throw.
      Throwable refusal = ExceptionUtils.findThrowable(failure, QueryJob::isRefusal).orElse(rootOf(failure));
      return Map.of("refused", firstLine(refusal));
    }
    try {
      start(SavepointRestoreSettings.none(), START);
      List<Object> steps = question.get("ends").asBoolean() ? runToEnd() : runSteps();
      return Map.of("columns", columns, "steps", steps);
    } catch (JobExecutionException failure) {
      return Map.of("failed", firstLine(rootOf(failure)));
    } finally {
      if (stepper != null) stepper.close();
    }
  }

  private void start(SavepointRestoreSettings from, long atMillis) throws Exception {
    JobGraph graph = environment.getStreamGraph().getJobGraph();
    graph.setSavepointRestoreSettings(from);
    stepper = new Stepper(cluster.flink(), graph, atMillis);
    stepper.start();
  }

  private void restart(JsonNode restart) throws Exception {
    Path directory = Files.createTempDirectory("savepoint");
    try {
      String savepoint = stepper.stop(directory, restart.path("drain").asBoolean());
      stepper.close();
      if (restart.has("parallelism")) setup.add("SET 'parallelism.default' = '" + restart.get("parallelism") + "'");
      plan();
      long resumesAt = stepper.clock.absoluteTimeMillis() + restart.path("downMs").asLong();
      start(SavepointRestoreSettings.forPath(savepoint), resumesAt);
      // Runs the timers that fell due while the job was down.
      stepper.advance(0);
    } finally {
      FileUtils.deleteDirectory(directory.toFile());
    }
  }

  /** Adds the statement to a new environment, and returns the columns of its result. */
  private List<Column> plan() {
    Feed.beginPlan();
    environment = new StreamExecutionEnvironment(Configuration.fromMap(SETTINGS));
    var tables = StreamTableEnvironment.create(environment);
    for (String statement : setup) {
      var set = SET.matcher(statement);
      if (set.matches()) tables.getConfig().set(set.group(1), set.group(2));
      else tables.executeSql(statement);
    }
    String query = question.get("query").asText();
    var insert = INSERT.matcher(query);
    if (insert.matches()) {
      tables.createStatementSet().addInsertSql(query).attachAsDataStream();
      return tables.from(insert.group(1)).getResolvedSchema().getColumns().stream().filter(Column::isPhysical).toList();
    }
    Table table = tables.sqlQuery(query);
    tables.toChangelogStream(table).map(row -> emit(row)).sinkTo(new DiscardingSink<>());
    return table.getResolvedSchema().getColumns();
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
    for (JsonNode step : question.get("steps")) feed(step);
    for (Feed scan : Feed.scans()) {
      scan.ended = true;
      stepper.read();
    }
    return List.of(drain());
  }

  private List<Object> runSteps() throws Exception {
    List<Object> steps = new ArrayList<>();
    for (JsonNode step : question.get("steps")) {
      if (step.has("restart")) restart(step.get("restart"));
      feed(step);
      stepper.advance(step.path("lastsMs").asLong(STEP_MILLIS));
      if (question.path("checkpointed").asBoolean()) stepper.prepareCheckpoint();
      steps.add(drain());
    }
    return steps;
  }

  private void feed(JsonNode step) throws Exception {
    for (Feed scan : Feed.scans()) {
      if (!scan.table.equals(step.get("table").asText())) continue;
      for (JsonNode record : step.get("rows")) {
        scan.partition(record.get("partition").asInt()).add(record);
        stepper.read();
      }
    }
  }

  private static List<Object> drain() {
    List<Object> rows = new ArrayList<>();
    while (!EMITTED.isEmpty()) rows.add(EMITTED.remove());
    return rows;
  }
}
