import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.*;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.*;
import org.apache.kafka.clients.consumer.*;
import org.apache.kafka.clients.producer.*;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.*;

/** Answers each line of JSON on stdin with one on stdout, using Kafka's own clients. */
public class Client {
  static final ObjectMapper JSON = new ObjectMapper();

  public static void main(String[] args) throws Exception {
    var in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line; (line = in.readLine()) != null; ) {
      Map<String, Object> reply = new HashMap<>();
      try {
        reply.put("result", answer(args[0], JSON.readTree(line)));
      } catch (Exception e) {
        reply.put("error", e.toString());
      }
      System.out.println(JSON.writeValueAsString(reply));
    }
    System.exit(0);
  }

  static Object answer(String bootstrap, JsonNode ask) throws Exception {
    String op = ask.get("op").asText();
    String topic = ask.path("topic").asText();
    if (op.equals("produce")) return produce(bootstrap, topic, ask);
    if (op.equals("fetch")) return fetchLengths(bootstrap, topic, ask);
    int partitions = ask.path("partitions").asInt();
    try (var admin = Admin.create(Map.of("bootstrap.servers", bootstrap, "default.api.timeout.ms", 180000))) {
      switch (op) {
        case "ready" -> {
          while (admin.describeCluster().nodes().get().size() < ask.path("brokers").asInt(1)) Thread.sleep(100);
        }
        case "create" -> {
          Map<String, String> configs = new HashMap<>();
          ask.get("configs").properties().forEach(e -> configs.put(e.getKey(), e.getValue().asText()));
          short replicas = (short) ask.get("replicas").asInt();
          admin.createTopics(List.of(new NewTopic(topic, partitions, replicas).configs(configs))).all().get();
          awaitLeaders(admin, topic, partitions);
        }
        case "grow" -> {
          admin.createPartitions(Map.of(topic, NewPartitions.increaseTo(partitions))).all().get();
          awaitLeaders(admin, topic, partitions);
        }
        case "trim" -> {
          var partition = new TopicPartition(topic, ask.get("partition").asInt());
          admin.deleteRecords(Map.of(partition, RecordsToDelete.beforeOffset(ask.get("before").asLong()))).all().get();
        }
        case "list" -> {
          return Map.of(
              "topics", admin.listTopics(new ListTopicsOptions().listInternal(true)).names().get(),
              "groups", admin.listGroups().all().get().stream().map(GroupListing::groupId).toList());
        }
        default -> throw new IllegalArgumentException(op);
      }
    }
    return null;
  }

  static void awaitLeaders(Admin admin, String topic, int partitions) throws Exception {
    Map<TopicPartition, OffsetSpec> all = new HashMap<>();
    for (int p = 0; p < partitions; p++) all.put(new TopicPartition(topic, p), OffsetSpec.latest());
    for (int attempt = 0; ; attempt++) {
      try {
        admin.listOffsets(all).all().get();
        return;
      } catch (Exception e) {
        if (attempt == 100) throw e;
        Thread.sleep(50);
      }
    }
  }

  /** With no limit on a poll, each one hands over exactly one fetch. */
  static List<Integer> fetchLengths(String bootstrap, String topic, JsonNode ask) {
    Map<String, Object> config = new HashMap<>();
    config.put("bootstrap.servers", bootstrap);
    config.put("max.poll.records", Integer.MAX_VALUE);
    config.put("isolation.level", ask.path("isolation").asText("read_uncommitted"));
    config.put("fetch.max.wait.ms", 10);
    var partition = new TopicPartition(topic, ask.get("partition").asInt());
    List<Integer> lengths = new ArrayList<>();
    try (var consumer = new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
      consumer.assign(List.of(partition));
      consumer.seekToBeginning(List.of(partition));
      long end = consumer.endOffsets(List.of(partition)).get(partition);
      while (consumer.position(partition) < end) {
        int length = consumer.poll(Duration.ofSeconds(1)).count();
        if (length > 0) lengths.add(length);
      }
    }
    return lengths;
  }

  static Object produce(String bootstrap, String topic, JsonNode ask) throws Exception {
    String transaction = ask.path("transaction").asText("");
    Map<String, Object> config = new HashMap<>();
    config.put("bootstrap.servers", bootstrap);
    config.put("compression.type", ask.path("compression").asText("none"));
    config.put("max.request.size", 16 << 20);
    ask.path("producer").properties().forEach(e -> config.put(e.getKey(), e.getValue().asText()));
    if (!transaction.isEmpty()) config.put("transactional.id", UUID.randomUUID().toString());
    var producer = new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
    if (!transaction.isEmpty()) {
      producer.initTransactions();
      producer.beginTransaction();
    }
    List<Future<RecordMetadata>> sent = new ArrayList<>();
    for (JsonNode record : ask.get("records")) {
      Integer partition = record.has("partition") ? record.get("partition").asInt() : null;
      Long timestamp = record.has("timestamp") ? record.get("timestamp").asLong() : null;
      byte[] key = record.get("key").binaryValue();
      byte[] value = record.get("value").binaryValue();
      sent.add(producer.send(new ProducerRecord<>(topic, partition, timestamp, key, value)));
    }
    producer.flush();
    List<Object> landed = new ArrayList<>();
    for (var future : sent) {
      RecordMetadata at = future.get();
      landed.add(Map.of("partition", at.partition(), "offset", at.offset(), "timestamp", at.timestamp()));
    }
    if (transaction.equals("commit")) producer.commitTransaction();
    if (transaction.equals("abort")) producer.abortTransaction();
    // Closing would abort the transaction.
    if (!transaction.equals("leave-open")) producer.close();
    return landed;
  }
}
