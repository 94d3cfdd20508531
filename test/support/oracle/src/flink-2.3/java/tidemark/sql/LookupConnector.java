package tidemark.sql;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.table.connector.source.DynamicTableSource;
import org.apache.flink.table.connector.source.LookupTableSource;
import org.apache.flink.table.connector.source.lookup.LookupFunctionProvider;
import org.apache.flink.table.data.GenericRowData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.factories.DynamicTableSourceFactory;
import org.apache.flink.table.functions.LookupFunction;
import org.apache.flink.table.types.logical.RowType;

/** Answers to 'connector' = 'jdbc' in a lookup join, from the rows of the case, and contacts nothing. */
public final class LookupConnector implements DynamicTableSourceFactory {
  private static volatile JsonNode tables;

  static void reset(JsonNode rowsByTable) {
    tables = rowsByTable;
  }

  @Override
  public String factoryIdentifier() {
    return "jdbc";
  }

  @Override
  public Set<ConfigOption<?>> requiredOptions() {
    return Set.of();
  }

  @Override
  public Set<ConfigOption<?>> optionalOptions() {
    return Set.of();
  }

  @Override
  public DynamicTableSource createDynamicTableSource(Context context) {
    return new Table(
        context.getObjectIdentifier().getObjectName(), (RowType) context.getPhysicalRowDataType().getLogicalType());
  }

  private record Table(String name, RowType type) implements LookupTableSource {
    @Override
    public LookupRuntimeProvider getLookupRuntimeProvider(LookupContext context) {
      return LookupFunctionProvider.of(new Search(name, type, context.getKeys()));
    }

    @Override
    public DynamicTableSource copy() {
      return this;
    }

    @Override
    public String asSummaryString() {
      return name;
    }
  }

  public static final class Search extends LookupFunction {
    private final String table;
    private final RowType type;
    private final int[][] keys;

    Search(String table, RowType type, int[][] keys) {
      this.table = table;
      this.type = type;
      this.keys = keys;
    }

    @Override
    public Collection<RowData> lookup(RowData wanted) {
      List<RowData> found = new ArrayList<>();
      for (JsonNode fields : tables.path(table)) {
        GenericRowData row = Values.row(fields, type);
        if (matches(row, (GenericRowData) wanted)) found.add(row);
      }
      return found;
    }

    /** As in a database, NULL equals nothing. */
    private boolean matches(GenericRowData row, GenericRowData wanted) {
      for (int key = 0; key < keys.length; key++) {
        if (wanted.isNullAt(key) || !wanted.getField(key).equals(row.getField(keys[key][0]))) return false;
      }
      return true;
    }
  }
}
