package tidemark.formats;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.flink.api.common.functions.util.ListCollector;
import org.apache.flink.api.common.serialization.DeserializationSchema;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.table.data.ArrayData;
import org.apache.flink.table.data.DecimalData;
import org.apache.flink.table.data.MapData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.data.TimestampData;
import org.apache.flink.table.factories.DeserializationFormatFactory;
import org.apache.flink.table.factories.FactoryUtil;
import org.apache.flink.table.runtime.connector.source.ScanRuntimeProviderContext;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.utils.LogicalTypeParser;
import org.apache.flink.table.types.utils.TypeConversions;
import tidemark.protocol.JsonLines;

/** Gives records to the deserializer that Flink's own factory makes for a format. */
public final class Decoders {
  /** A null record is a tombstone. */
  public record Question(
      String format, Map<String, String> options, String columns, List<String> metadata, List<String> records) {}

  public static void main(String[] arguments) throws Exception {
    JsonLines.serve(Question.class, Decoders::answer);
  }

  /** For each record, its rows as [kind, columns..., metadata...], or "fails". */
  private static Object answer(Question question) throws Exception {
    var loader = Decoders.class.getClassLoader();
    var format = FactoryUtil.discoverFactory(loader, DeserializationFormatFactory.class, question.format())
        .createDecodingFormat(null, Configuration.fromMap(question.options()));
    var row = LogicalTypeParser.parse("ROW<" + question.columns() + ">", loader);
    var types = new ArrayList<>(row.getChildren());
    for (var key : question.metadata()) types.add(format.listReadableMetadata().get(key).getLogicalType());
    if (!question.metadata().isEmpty()) format.applyReadableMetadata(question.metadata());
    var schema =
        format.createRuntimeDecoder(ScanRuntimeProviderContext.INSTANCE, TypeConversions.fromLogicalToDataType(row));
    schema.open(null);
    return Map.of("answers", question.records().stream().map(record -> decode(schema, record, types)).toList());
  }

  private static Object decode(DeserializationSchema<RowData> schema, String record, List<LogicalType> types) {
    var rows = new ArrayList<RowData>();
    try {
      schema.deserialize(record == null ? null : record.getBytes(StandardCharsets.UTF_8), new ListCollector<>(rows));
    } catch (Exception failure) {
      return "fails";
    }
    var written = new ArrayList<List<Object>>();
    for (var row : rows) {
      var fields = row == null ? null : fields(row, types);
      if (row != null) fields.add(0, row.getRowKind().shortString());
      written.add(fields);
    }
    return written;
  }

  private static List<Object> fields(RowData row, List<LogicalType> types) {
    var fields = new ArrayList<>();
    for (int i = 0; i < types.size(); i++) {
      fields.add(plain(RowData.createFieldGetter(types.get(i).copy(true), i).getFieldOrNull(row), types.get(i)));
    }
    return fields;
  }

  private static List<Object> items(ArrayData array, LogicalType type) {
    var getter = ArrayData.createElementGetter(type.copy(true));
    var items = new Object[array.size()];
    Arrays.setAll(items, i -> plain(getter.getElementOrNull(array, i), type));
    return Arrays.asList(items);
  }

  /** Times are milliseconds, and bytes hexadecimal. */
  private static Object plain(Object value, LogicalType type) {
    if (value == null) return null;
    var children = type.getChildren();
    return switch (type.getTypeRoot()) {
      case ROW -> fields((RowData) value, children);
      case ARRAY -> items((ArrayData) value, children.get(0));
      case MAP -> {
        var keys = items(((MapData) value).keyArray(), children.get(0));
        var values = items(((MapData) value).valueArray(), children.get(1));
        var map = new TreeMap<String, Object>();
        for (int i = 0; i < keys.size(); i++) map.put((String) keys.get(i), values.get(i));
        yield map;
      }
      case CHAR, VARCHAR -> value.toString();
      case BINARY, VARBINARY -> HexFormat.of().formatHex((byte[]) value);
      case DECIMAL -> ((DecimalData) value).toBigDecimal();
      case FLOAT -> ((Float) value).doubleValue();
      case DATE -> (Integer) value * 86_400_000L;
      case TIMESTAMP_WITHOUT_TIME_ZONE, TIMESTAMP_WITH_LOCAL_TIME_ZONE -> ((TimestampData) value).getMillisecond();
      default -> value;
    };
  }
}
