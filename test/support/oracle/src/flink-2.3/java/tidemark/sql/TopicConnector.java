package tidemark.sql;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.flink.api.common.eventtime.WatermarkGenerator;
import org.apache.flink.api.common.eventtime.WatermarkOutput;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.connector.ChangelogMode;
import org.apache.flink.table.connector.ProviderContext;
import org.apache.flink.table.connector.source.DataStreamScanProvider;
import org.apache.flink.table.connector.source.DynamicTableSource;
import org.apache.flink.table.connector.source.ScanTableSource;
import org.apache.flink.table.connector.source.abilities.SupportsReadingMetadata;
import org.apache.flink.table.connector.source.abilities.SupportsWatermarkPushDown;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.factories.DynamicTableSourceFactory;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.logical.RowType;
import org.apache.flink.types.RowKind;

/**
 * Answers to 'connector' = 'kafka', so that both sides run the same DDL, and contacts nothing. Like Kafka's connector
 * it offers metadata and takes the planner's watermark strategy into the source, where it runs for each partition.
 */
public class TopicConnector implements DynamicTableSourceFactory {
  /** As in 'upsert-kafka', each record replaces the last of its key. */
  public static final class Upsert extends TopicConnector {
    @Override
    public String factoryIdentifier() {
      return "upsert-kafka";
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
    ChangelogMode mode = changelogMode(context.getCatalogTable().getOptions());
    return new Scan(table, mode, context.getPhysicalRowDataType(), List.of(), WatermarkStrategy.noWatermarks());
  }

  private ChangelogMode changelogMode(Map<String, String> options) {
    if (this instanceof Upsert) return ChangelogMode.newBuilder()
        .addContainedKind(RowKind.UPDATE_AFTER)
        .addContainedKind(RowKind.DELETE)
        .build();
    String format = options.getOrDefault("value.format", options.getOrDefault("format", ""));
    return format.matches("(debezium|canal|maxwell)-json") ? ChangelogMode.all() : ChangelogMode.insertOnly();
  }

  private static final class Scan implements ScanTableSource, SupportsWatermarkPushDown, SupportsReadingMetadata {
    private final String table;
    private final ChangelogMode mode;
    private DataType produced;
    private List<String> metadata;
    private WatermarkStrategy<RowData> strategy;

    Scan(String table, ChangelogMode mode, DataType produced, List<String> metadata, WatermarkStrategy<RowData> strategy) {
      this.table = table;
      this.mode = mode;
      this.produced = produced;
      this.metadata = metadata;
      this.strategy = strategy;
    }

    @Override
    public Map<String, DataType> listReadableMetadata() {
      return new TreeMap<>(Map.of(
          "partition", DataTypes.INT().notNull(),
          "offset", DataTypes.BIGINT().notNull(),
          "timestamp", DataTypes.TIMESTAMP_LTZ(3).notNull()));
    }

    @Override
    public void applyReadableMetadata(List<String> keys, DataType type) {
      metadata = List.copyOf(keys);
      produced = type;
    }

    @Override
    public void applyWatermark(WatermarkStrategy<RowData> pushedDown) {
      strategy = pushedDown;
    }

    @Override
    public ScanRuntimeProvider getScanRuntimeProvider(ScanContext context) {
      return new DataStreamScanProvider() {
        @Override
        public DataStream<RowData> produceDataStream(ProviderContext ids, StreamExecutionEnvironment environment) {
          int scan = Feed.addScan(table);
          RowKind usual = mode.contains(RowKind.INSERT) ? RowKind.INSERT : RowKind.UPDATE_AFTER;
          var source = new TopicSource(table, scan, usual, (RowType) produced.getLogicalType(), metadata);
          return environment.fromSource(
              source, reportingTicks(table, scan, strategy), table, context.<RowData>createTypeInformation(produced));
        }

        @Override
        public boolean isBounded() {
          return false;
        }
      };
    }

    @Override
    public ChangelogMode getChangelogMode() {
      return mode;
    }

    @Override
    public DynamicTableSource copy() {
      return new Scan(table, mode, produced, metadata, strategy);
    }

    @Override
    public String asSummaryString() {
      return table;
    }
  }

  /** The planner's generator, unchanged, but for telling the feed of each periodic call. */
  private static WatermarkStrategy<RowData> reportingTicks(String table, int scan, WatermarkStrategy<RowData> strategy) {
    WatermarkStrategy<RowData> reporting = context -> new WatermarkGenerator<>() {
      private final WatermarkGenerator<RowData> generator = strategy.createWatermarkGenerator(context);

      @Override
      public void onEvent(RowData row, long timestamp, WatermarkOutput output) {
        generator.onEvent(row, timestamp, output);
      }

      @Override
      public void onPeriodicEmit(WatermarkOutput output) {
        generator.onPeriodicEmit(output);
        Feed.of(table).get(scan).tick();
      }
    };
    return reporting.withTimestampAssigner(strategy);
  }
}
