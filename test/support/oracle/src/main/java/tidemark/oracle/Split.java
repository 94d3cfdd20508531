package tidemark.oracle;

import java.io.IOException;
import org.apache.flink.api.connector.source.SourceSplit;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;

/** A partition, and the position in its source's log from which it is still to be read. */
final class Split implements SourceSplit {
    private final String id;
    final int partition;
    int position;

    Split(String id, int partition, int position) {
        this.id = id;
        this.partition = partition;
        this.position = position;
    }

    @Override
    public String splitId() {
        return id;
    }

    /** The id is Kafka's, since it decides the order in which a reader saves its splits. The topic may be null. */
    static Split atStart(String topic, int partition) {
        return new Split(topic == null ? String.valueOf(partition) : topic + "-" + partition, partition, 0);
    }

    static final class Serializer implements SimpleVersionedSerializer<Split> {
        @Override
        public int getVersion() {
            return 1;
        }

        @Override
        public byte[] serialize(Split split) throws IOException {
            DataOutputSerializer out = new DataOutputSerializer(32);
            out.writeUTF(split.id);
            out.writeInt(split.partition);
            out.writeInt(split.position);
            return out.getCopyOfBuffer();
        }

        @Override
        public Split deserialize(int version, byte[] bytes) throws IOException {
            DataInputDeserializer in = new DataInputDeserializer(bytes);
            return new Split(in.readUTF(), in.readInt(), in.readInt());
        }
    }
}
