package tidemark.field;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.Map;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.functions.AggregateFunction;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.windowing.ProcessWindowFunction;
import org.apache.flink.streaming.api.windowing.assigners.TumblingEventTimeWindows;
import org.apache.flink.streaming.api.windowing.windows.TimeWindow;
import org.apache.flink.util.Collector;
import org.apache.flink.util.OutputTag;

/** Counts a topic's records by key in tumbling windows. `Setup` in test/support/field/setup.ts has its settings. */
final class CountJob {
  private CountJob() {}

  static StreamExecutionEnvironment describe(StreamExecutionEnvironment environment, JsonNode request) {
    String name = request.get("name").asText();
    var late = new OutputTag<Event>("late") {};
    var counts = read(environment, name, request)
        .keyBy(event -> event.key)
        .window(TumblingEventTimeWindows.of(millis(request, "windowMs")))
        .sideOutputLateData(late)
        .aggregate(new Count(name), new Fire(name))
        .uid("counts");
    counts.transform("watermarks", Types.LONG, new WatermarkTap<>(name));
    counts.getSideOutput(late).map(event -> {
      Journal.of(name).add("dropped", event.id);
      Journal.of(name).handle(event.id);
      return event.id;
    });
    return environment;
  }

  private static DataStream<Event> read(StreamExecutionEnvironment environment, String name, JsonNode request) {
    var source = KafkaSource.<Event>builder()
        .setBootstrapServers(request.get("brokers").asText())
        .setTopics(request.get("topic").asText())
        .setStartingOffsets(OffsetsInitializer.earliest())
        .setValueOnlyDeserializer(new Event.Json());
    if (request.has("discoveryMs")) {
      source.setProperty("partition.discovery.interval.ms", request.get("discoveryMs").asText());
    }
    boolean afterSource = request.path("afterSource").asBoolean();
    var strategy = strategy(name, request);
    DataStream<Event> events = environment
        .fromSource(source.build(), afterSource ? WatermarkStrategy.noWatermarks() : strategy, "events")
        .uid("events")
        .map(new Reading(name));
    if (request.has("slowMap")) events = events.map(new Pace(request.get("slowMap").asDouble()));
    if (request.has("slowSink")) events.map(new Pace(request.get("slowSink").asDouble())).disableChaining();
    return afterSource ? events.assignTimestampsAndWatermarks(strategy) : events;
  }

  private static WatermarkStrategy<Event> strategy(String name, JsonNode request) {
    WatermarkStrategy<Event> strategy = WatermarkStrategy.forBoundedOutOfOrderness(millis(request, "boundMs"));
    if (request.has("idleMs")) {
      var idle = strategy.withIdleness(millis(request, "idleMs"));
      strategy = context -> new IdleTicks(idle.createWatermarkGenerator(context), Journal.of(name));
    }
    strategy = strategy.withTimestampAssigner((event, kafkaTime) -> event.ms);
    return request.has("maxDriftMs") ? strategy.withWatermarkAlignment(name, millis(request, "maxDriftMs")) : strategy;
  }

  private static Duration millis(JsonNode request, String field) {
    return Duration.ofMillis(request.get(field).asLong());
  }

  private record Count(String job) implements AggregateFunction<Event, Long, Long> {
    @Override
    public Long createAccumulator() {
      Journal.of(job).changeOpenWindows(1);
      return 0L;
    }

    @Override
    public Long add(Event event, Long count) {
      Journal.of(job).handle(event.id);
      return count + 1;
    }

    @Override
    public Long getResult(Long count) {
      return count;
    }

    @Override
    public Long merge(Long a, Long b) {
      return a + b;
    }
  }

  private static final class Fire extends ProcessWindowFunction<Long, Long, Integer, TimeWindow> {
    private final String job;

    Fire(String job) {
      this.job = job;
    }

    @Override
    public void process(Integer key, Context context, Iterable<Long> counts, Collector<Long> out) {
      long start = context.window().getStart();
      long now = System.currentTimeMillis();
      Journal.of(job).changeOpenWindows(-1);
      Journal.of(job).add("windows", Map.of("key", key, "start", start, "count", counts.iterator().next(), "at", now));
    }
  }
}
