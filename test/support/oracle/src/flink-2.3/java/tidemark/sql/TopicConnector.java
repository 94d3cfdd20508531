package tidemark.sql;

import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.table.connector.ChangelogMode;
import org.apache.flink.table.connector.sink.DynamicTableSink;
import org.apache.flink.table.connector.source.DynamicTableSource;
import org.apache.flink.table.factories.DynamicTableSinkFactory;
import org.apache.flink.table.factories.DynamicTableSourceFactory;
import org.apache.flink.types.RowKind;

/** Answers to 'connector' = 'kafka', so that both sides run the same DDL, and contacts nothing. */
public class TopicConnector implements DynamicTableSourceFactory, DynamicTableSinkFactory {
  /** Each record replaces the last of its key. */
  public static final class Upsert extends TopicConnector {
    @Override
    public String factoryIdentifier() {
      return "upsert-kafka";
    }

    @Override
    ChangelogMode changelogMode(Map<String, String> options) {
      return ChangelogMode.newBuilder().addContainedKind(RowKind.UPDATE_AFTER).addContainedKind(RowKind.DELETE).build();
    }

    @Override
    public DynamicTableSink createDynamicTableSink(Context context) {
      return new TopicSink(ChangelogMode.upsert(), context.getPhysicalRowDataType());
    }
  }

  /** Takes no watermark strategy. A partition stands for a file. */
  public static final class Files extends TopicConnector {
    @Override
    public String factoryIdentifier() {
      return "filesystem";
    }
  }

  @Override
  public String factoryIdentifier() {
    return "kafka";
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
    String table = context.getObjectIdentifier().getObjectName();
    Map<String, String> options = context.getCatalogTable().getOptions();
    Optional<Integer> parallelism = Optional.ofNullable(options.get("scan.parallelism")).map(Integer::valueOf);
    return this instanceof Files
        ? new TopicScan(table, changelogMode(options), parallelism, context.getPhysicalRowDataType())
        : new TopicScan.PushedDown(table, changelogMode(options), parallelism, context.getPhysicalRowDataType());
  }

  @Override
  public DynamicTableSink createDynamicTableSink(Context context) {
    return new TopicSink(changelogMode(context.getCatalogTable().getOptions()), context.getPhysicalRowDataType());
  }

  ChangelogMode changelogMode(Map<String, String> options) {
    String format = options.getOrDefault("value.format", options.getOrDefault("format", ""));
    return format.matches("(debezium|canal|maxwell)-json") ? ChangelogMode.all() : ChangelogMode.insertOnly();
  }
}
