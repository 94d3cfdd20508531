package tidemark.field;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import org.apache.flink.api.common.serialization.AbstractDeserializationSchema;

/** A record of the topic. Its padding travels with it, so that a few hundred fill the network's buffers. */
public final class Event {
  public int id;
  public int partition;
  public int key;
  public long at;
  public long ms;
  public String padding;

  static final class Json extends AbstractDeserializationSchema<Event> {
    private static final ObjectMapper MAPPER = new ObjectMapper();

    @Override
    public Event deserialize(byte[] value) throws IOException {
      return MAPPER.readValue(value, Event.class);
    }
  }
}
