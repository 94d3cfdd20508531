package tidemark.field;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Map;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;

/** Runs a CREATE TABLE and a query whose rows are a window's start and its count. */
final class SqlJob {
  private SqlJob() {}

  static StreamExecutionEnvironment describe(StreamExecutionEnvironment environment, JsonNode request) {
    String name = request.get("name").asText();
    var tables = StreamTableEnvironment.create(environment);
    tables.getConfig().setLocalTimeZone(ZoneId.of("UTC"));
    tables.executeSql(request.get("table").asText());
    tables.toDataStream(tables.sqlQuery(request.get("query").asText()))
        .map(row -> {
          long start = row.<LocalDateTime>getFieldAs(0).toInstant(ZoneOffset.UTC).toEpochMilli();
          long now = System.currentTimeMillis();
          Journal.of(name).add("windows", Map.of("key", 0, "start", start, "count", row.getField(1), "at", now));
          return true;
        })
        .transform("watermarks", Types.BOOLEAN, new WatermarkTap<>(name));
    return environment;
  }
}
