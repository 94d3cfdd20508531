package tidemark.sql;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.regex.Pattern;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.runtime.client.JobExecutionException;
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
import tidemark.minicluster.LoopbackCluster;

/** One query or INSERT, planned and run by Flink. A step hands rows to one table, and then moves the clock. */
final class QueryJob {
  private static final Pattern SET = Pattern.compile("SET '?([^' =]+)'? *= *'?([^']*)'?");
  private static final Pattern INSERT = Pattern.compile("INSERT INTO (\\w+).*", Pattern.DOTALL);
  private static final int STEP_MILLIS = 1000;
  private static final Queue<List<Object>> EMITTED = new ConcurrentLinkedQueue<>();

  private final LoopbackCluster cluster;
  private final JsonNode question;
  private final StreamExecutionEnvironment environment = new StreamExecutionEnvironment(Configuration.fromMap(Map.of(
      "parallelism.default", "1",
      "table.local-time-zone", "UTC",
      "restart-strategy.type", "none",
      "execution.buffer-timeout.interval", "0 ms")));

  QueryJob(LoopbackCluster cluster, JsonNode question) {
    this.cluster = cluster;
    this.question = question;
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
    try (var stepper = new Stepper(cluster.flink(), environment.getStreamGraph().getJobGraph())) {
      stepper.start();
      List<Object> steps = question.get("ends").asBoolean() ? runToEnd(stepper) : runSteps(stepper);
      return Map.of("columns", columns, "steps", steps);
    } catch (JobExecutionException failure) {
      return Map.of("failed", firstLine(rootOf(failure)));
    }
  }

  /** Adds the statement to the environment, and returns the columns of its result. */
  private List<Column> plan() {
    var tables = StreamTableEnvironment.create(environment);
    for (JsonNode statement : question.get("setup")) {
      var set = SET.matcher(statement.asText());
      if (set.matches()) tables.getConfig().set(set.group(1), set.group(2));
      else tables.executeSql(statement.asText());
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

  private List<Object> runToEnd(Stepper stepper) throws Exception {
    for (JsonNode step : question.get("steps")) feed(step, stepper);
    for (Feed scan : Feed.scans()) {
      scan.ended = true;
      stepper.read();
    }
    return List.of(drain());
  }

  private List<Object> runSteps(Stepper stepper) throws Exception {
    List<Object> steps = new ArrayList<>();
    for (JsonNode step : question.get("steps")) {
      feed(step, stepper);
      stepper.advance(step.path("lastsMs").asLong(STEP_MILLIS));
      if (question.path("checkpointed").asBoolean()) stepper.prepareCheckpoint();
      steps.add(drain());
    }
    return steps;
  }

  private static void feed(JsonNode step, Stepper stepper) throws Exception {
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
