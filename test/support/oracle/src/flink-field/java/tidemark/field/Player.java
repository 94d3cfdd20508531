package tidemark.field;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;

/** Writes live traffic: the first event now, and each other as long after it as their times say. */
final class Player extends Thread {
  private final JsonNode request;
  private volatile boolean stopped;
  private int written;

  Player(JsonNode request) {
    this.request = request;
  }

  @Override
  public void run() {
    String topic = request.get("topic").asText();
    JsonNode events = request.get("events");
    Map<String, Object> config = Map.of("bootstrap.servers", request.get("brokers").asText(), "linger.ms", 25);
    try (var producer = new KafkaProducer<>(config, new StringSerializer(), new StringSerializer())) {
      producer.partitionsFor(topic);
      long shift = System.currentTimeMillis() - events.get(0).get("at").asLong();
      for (JsonNode event : events) {
        long wait = event.get("at").asLong() + shift - System.currentTimeMillis();
        // A sleep of 0 ms gives the processor away, and on a busy machine the traffic would never catch up.
        if (wait > 0) Thread.sleep(wait);
        if (stopped) return;
        producer.send(new ProducerRecord<>(topic, event.get("partition").asInt(), null, event.toString()));
        written++;
      }
    } catch (InterruptedException interrupted) {
      interrupt();
    }
  }

  /** Ends the traffic early, and returns how many events were written. */
  int finish() throws InterruptedException {
    stopped = true;
    join();
    return written;
  }
}
