package tidemark.sql;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Period;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.flink.table.data.DecimalData;
import org.apache.flink.table.data.GenericArrayData;
import org.apache.flink.table.data.GenericMapData;
import org.apache.flink.table.data.GenericRowData;
import org.apache.flink.table.data.StringData;
import org.apache.flink.table.data.TimestampData;
import org.apache.flink.table.types.logical.DecimalType;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.MapType;
import org.apache.flink.table.types.logical.RowType;
import org.apache.flink.types.Row;
import org.apache.flink.types.RowKind;

/** Between Flink's values and JSON. Times are milliseconds, as in lib/sql/types.ts. */
final class Values {
  private Values() {}

  static Object internal(JsonNode value, LogicalType type) {
    if (value.isNull() || value.isMissingNode()) return null;
    return switch (type.getTypeRoot()) {
      case BOOLEAN -> value.asBoolean();
      case TINYINT -> (byte) value.asInt();
      case SMALLINT -> (short) value.asInt();
      case INTEGER, TIME_WITHOUT_TIME_ZONE -> value.asInt();
      case DATE -> (int) Math.floorDiv(value.asLong(), Duration.ofDays(1).toMillis());
      case FLOAT -> (float) value.asDouble();
      case BIGINT -> value.asLong();
      case DOUBLE -> value.asDouble();
      case CHAR, VARCHAR -> StringData.fromString(value.asText());
      case DECIMAL -> DecimalData.fromBigDecimal(
          new BigDecimal(value.asText()), ((DecimalType) type).getPrecision(), ((DecimalType) type).getScale());
      case TIMESTAMP_WITHOUT_TIME_ZONE, TIMESTAMP_WITH_LOCAL_TIME_ZONE -> TimestampData.fromEpochMillis(value.asLong());
      case VARBINARY -> value.asText().getBytes(StandardCharsets.UTF_8);
      case ARRAY -> array(value, type.getChildren().get(0));
      case MAP -> map(value, (MapType) type);
      case ROW -> row(value, (RowType) type);
      default -> throw new IllegalArgumentException("The test connector has no " + type);
    };
  }

  private static GenericArrayData array(JsonNode items, LogicalType element) {
    Object[] array = new Object[items.size()];
    Arrays.setAll(array, index -> internal(items.get(index), element));
    return new GenericArrayData(array);
  }

  private static GenericMapData map(JsonNode entries, MapType type) {
    Map<Object, Object> map = new LinkedHashMap<>();
    for (var entry : entries.properties()) {
      Object key = internal(TextNode.valueOf(entry.getKey()), type.getKeyType());
      map.put(key, internal(entry.getValue(), type.getValueType()));
    }
    return new GenericMapData(map);
  }

  static GenericRowData row(JsonNode fields, RowType type) {
    return GenericRowData.of(
        type.getFields().stream().map(field -> internal(fields.path(field.getName()), field.getType())).toArray());
  }

  static RowKind kind(String text) {
    return Arrays.stream(RowKind.values()).filter(kind -> kind.shortString().equals(text)).findAny().orElseThrow();
  }

  /** The kind of change, then the fields. */
  static List<Object> change(Row row) {
    List<Object> change = new ArrayList<>(List.of(row.getKind().shortString()));
    for (int field = 0; field < row.getArity(); field++) change.add(plain(row.getField(field)));
    return change;
  }

  private static Object plain(Object value) {
    if (value instanceof Instant time) return time.toEpochMilli();
    if (value instanceof LocalDateTime time) return plain(time.toInstant(ZoneOffset.UTC));
    if (value instanceof LocalDate date) return plain(date.atStartOfDay());
    if (value instanceof LocalTime time) return time.toNanoOfDay() / 1_000_000;
    if (value instanceof Duration duration) return duration.toMillis();
    if (value instanceof Period period) return period.toTotalMonths();
    if (value instanceof Object[] array) return Arrays.stream(array).map(Values::plain).toList();
    Map<String, Object> entries = new TreeMap<>();
    if (value instanceof Map<?, ?> map) map.forEach((key, entry) -> entries.put("" + key, plain(entry)));
    else if (value instanceof Row row) row.getFieldNames(true).forEach(n -> entries.put(n, plain(row.getField(n))));
    else return value;
    return entries;
  }
}
