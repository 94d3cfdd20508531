package tidemark.sql;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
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
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.logical.RowType;
import org.apache.flink.types.RowKind;

/** A scan that makes no watermarks, so the planner puts an assigner after it. */
class TopicScan implements ScanTableSource, Cloneable {
  private final String table;
  private final ChangelogMode mode;
  private final Optional<Integer> parallelism;
  protected DataType produced;
  protected List<String> metadata = List.of();
  protected WatermarkStrategy<RowData> strategy = WatermarkStrategy.noWatermarks();

  TopicScan(String table, ChangelogMode mode, Optional<Integer> parallelism, DataType produced) {
    this.table = table;
    this.mode = mode;
    this.parallelism = parallelism;
    this.produced = produced;
  }

  /** Like Kafka's, it offers metadata and runs the planner's watermark strategy for each partition. */
  static final class PushedDown extends TopicScan implements SupportsWatermarkPushDown, SupportsReadingMetadata {
    PushedDown(String table, ChangelogMode mode, Optional<Integer> parallelism, DataType produced) {
      super(table, mode, parallelism, produced);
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
  }

  @Override
  public ScanRuntimeProvider getScanRuntimeProvider(ScanContext context) {
    return new DataStreamScanProvider() {
      @Override
      public DataStream<RowData> produceDataStream(ProviderContext ids, StreamExecutionEnvironment environment) {
        RowKind usual = mode.contains(RowKind.INSERT) ? RowKind.INSERT : RowKind.UPDATE_AFTER;
        var type = (RowType) produced.getLogicalType();
        var source = new TopicSource(Feed.partitions, Feed.addScan(table), usual, type, metadata);
        return environment.fromSource(source, strategy, table, context.<RowData>createTypeInformation(produced));
      }

      @Override
      public Optional<Integer> getParallelism() {
        return parallelism;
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
    try {
      return (TopicScan) clone();
    } catch (CloneNotSupportedException impossible) {
      throw new AssertionError(impossible);
    }
  }

  @Override
  public String asSummaryString() {
    return table;
  }
}
