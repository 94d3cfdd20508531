package tidemark.programs;

import java.lang.reflect.Array;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.table.catalog.Column;
import org.apache.flink.table.catalog.ResolvedSchema;
import org.apache.flink.table.types.logical.DecimalType;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.RowType;
import org.apache.flink.types.Row;

/** The programs' rows and types as JSON. Times are milliseconds, as in lib/sql/types.ts. */
final class Rows {
  private Rows() {}

  /** The 'values' connector has a row's physical columns first, and then its metadata in the order of an option. */
  static RowType stored(ResolvedSchema schema, String metadataOption) {
    Stream<Column> physical = schema.getColumns().stream().filter(Column::isPhysical);
    Stream<Column> metadata = schema.getColumns().stream()
        .filter(column -> column instanceof Column.MetadataColumn)
        .sorted(Comparator.comparing(column -> metadataOption.indexOf(column.getName() + ":")));
    return new RowType(Stream.concat(physical, metadata)
        .map(column -> new RowType.RowField(column.getName(), column.getDataType().getLogicalType()))
        .toList());
  }

  static Map<String, Object> change(Row row, RowType type) {
    return Map.of("kind", row.getKind().shortString(), "value", plain(row, type));
  }

  static Map<String, Object> type(LogicalType type) {
    return Map.of(
        "root", type.getTypeRoot().name(),
        "scale", type instanceof DecimalType decimal ? decimal.getScale() : 0,
        "names", type instanceof RowType row ? row.getFieldNames() : List.of(),
        "children", type.getChildren().stream().map(Rows::type).toList());
  }

  private static Object plain(Object value, LogicalType type) {
    if (value == null || value instanceof Number || value instanceof Boolean) return value;
    if (value instanceof Instant time) return time.toEpochMilli();
    if (value instanceof LocalDateTime time) return time.toInstant(ZoneOffset.UTC).toEpochMilli();
    if (value instanceof LocalDate date) return plain(date.atStartOfDay(), type);
    if (value instanceof LocalTime time) return time.toNanoOfDay() / 1_000_000;
    if (value instanceof byte[] bytes) return new String(bytes, StandardCharsets.UTF_8);
    if (value instanceof List<?> list) return plain(list.toArray(), type);
    List<LogicalType> children = type.getChildren();
    if (value.getClass().isArray()) {
      return IntStream.range(0, Array.getLength(value))
          .mapToObj(index -> plain(Array.get(value, index), children.get(0)))
          .toList();
    }
    Map<String, Object> entries = new LinkedHashMap<>();
    if (value instanceof Map<?, ?> map) {
      map.forEach((key, entry) -> entries.put("" + key, plain(entry, children.get(children.size() - 1))));
    } else if (value instanceof Row row && type instanceof RowType fields) {
      for (int field = 0; field < Math.min(row.getArity(), children.size()); field++) {
        entries.put(fields.getFieldNames().get(field), plain(row.getField(field), children.get(field)));
      }
    } else {
      return value.toString();
    }
    return entries;
  }
}
