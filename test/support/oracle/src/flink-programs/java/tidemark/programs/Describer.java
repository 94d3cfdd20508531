package tidemark.programs;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.configuration.ConfigurationUtils;
import org.apache.flink.table.api.EnvironmentSettings;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.table.catalog.ResolvedSchema;
import org.apache.flink.table.test.program.ConfigOptionTestStep;
import org.apache.flink.table.test.program.FailingSqlTestStep;
import org.apache.flink.table.test.program.FunctionTestStep;
import org.apache.flink.table.test.program.SinkTestStep;
import org.apache.flink.table.test.program.SourceTestStep;
import org.apache.flink.table.test.program.SqlTestStep;
import org.apache.flink.table.test.program.StatementSetTestStep;
import org.apache.flink.table.test.program.TableTestProgram;
import org.apache.flink.table.test.program.TableTestStep;
import org.apache.flink.table.test.program.TestStep;
import org.apache.flink.table.types.logical.utils.LogicalTypeChecks;

/** A program as JSON, in the shape of sql/programs/program.ts. */
final class Describer {
  private final TableEnvironment tables = TableEnvironment.create(EnvironmentSettings.inStreamingMode());

  Map<String, Object> describe(String id, TableTestProgram program, String afterRestore) {
    return Map.of(
        "id", id,
        "afterRestore", afterRestore,
        "setup", program.setupSteps.stream().map(this::describe).toList(),
        "run", program.runSteps.stream().map(this::describe).toList());
  }

  private Map<String, Object> describe(TestStep step) {
    if (step instanceof SourceTestStep source) return source(source);
    if (step instanceof SinkTestStep sink) return sink(sink);
    if (step instanceof SqlTestStep sql) return Map.of("kind", "sql", "sql", sql.sql);
    if (step instanceof FailingSqlTestStep failing) {
      return Map.of("kind", "failing", "sql", failing.sql, "error", failing.expectedErrorMessage);
    }
    if (step instanceof StatementSetTestStep set) {
      return Map.of("kind", "sql", "sql", "EXECUTE STATEMENT SET BEGIN " + String.join("; ", set.statements) + "; END");
    }
    if (step instanceof ConfigOptionTestStep<?> config) {
      String value = ConfigurationUtils.convertValue(config.value, String.class);
      return Map.of("kind", "sql", "sql", "SET '" + config.option.key() + "' = '" + value + "'");
    }
    if (step instanceof FunctionTestStep function) {
      return Map.of("kind", "function", "name", function.name, "className", function.function.getName());
    }
    return Map.of("kind", "java", "what", step.getKind().name());
  }

  private Map<String, Object> source(SourceTestStep source) {
    ResolvedSchema schema = resolve(source);
    var stored = Rows.stored(schema, source.options.getOrDefault("readable-metadata", ""));
    var description = table("source", source, schema);
    description.put("restored", source.getKind() == TestStep.TestKind.SOURCE_WITH_RESTORE_DATA);
    description.put("timed", schema.getColumnDataTypes().stream()
        .anyMatch(type -> LogicalTypeChecks.canBeTimeAttributeType(type.getLogicalType())
            && LogicalTypeChecks.isTimeAttribute(type.getLogicalType())));
    description.put("rows", source.dataBeforeRestore.stream().map(row -> Rows.change(row, stored)).toList());
    description.put("rowsLater", source.dataAfterRestore.stream().map(row -> Rows.change(row, stored)).toList());
    return description;
  }

  private Map<String, Object> sink(SinkTestStep sink) {
    ResolvedSchema schema = resolve(sink);
    var description = table("sink", sink, schema);
    boolean restored = sink.getKind() == TestStep.TestKind.SINK_WITH_RESTORE_DATA;
    boolean materialized = !sink.shouldTestChangelogData();
    description.put("type", Rows.type(Rows.stored(schema, sink.options.getOrDefault("writable-metadata", ""))));
    description.put("restored", restored);
    description.put("materialized", materialized);
    description.put("expected", sink.getExpectedBeforeRestoreAsStrings());
    description.put("expectedLater", sink.getExpectedAfterRestoreAsStrings());
    description.put("expectedInAll", restored ? sink.getExpectedAsStrings() : List.of());
    return description;
  }

  private static Map<String, Object> table(String kind, TableTestStep table, ResolvedSchema schema) {
    return new LinkedHashMap<>(Map.of(
        "kind", kind,
        "name", table.name,
        "schema", table.schemaComponents,
        "options", table.options,
        "key", schema.getPrimaryKey().map(key -> key.getColumns()).orElse(List.of()),
        "partitionKeys", table.partitionKeys,
        "distribution", table.distribution == null ? "" : table.distribution.toString()));
  }

  /** Flink reads the columns, so that their names and types do not come from the side that is on trial. */
  private ResolvedSchema resolve(TableTestStep table) {
    String columns = String.join(", ", table.schemaComponents);
    tables.executeSql("CREATE TABLE t (" + columns + ") WITH ('connector' = 'values')");
    ResolvedSchema schema = tables.from("t").getResolvedSchema();
    tables.dropTable("t");
    return schema;
  }
}
