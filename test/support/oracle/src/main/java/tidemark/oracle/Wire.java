package tidemark.oracle;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.io.PushingAsyncDataInput;
import org.apache.flink.streaming.runtime.streamrecord.LatencyMarker;
import org.apache.flink.streaming.runtime.streamrecord.RecordAttributes;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.runtime.watermarkstatus.StatusWatermarkValve;
import org.apache.flink.streaming.runtime.watermarkstatus.WatermarkStatus;

/** Stands in for the network: it hands each record, watermark and status to its receivers at once, in order. */
final class Wire {
    interface Receiver {
        void receive(Object element, int channel) throws Exception;
    }

    /** Flink's EndOfData, which a subtask sends when it finishes while the job runs on. */
    static final Object END = new Object();

    /** One for each subtask upstream. */
    final int channels;
    /** The parallelism of each operator upstream. Only a union has several. */
    final List<Integer> senders;
    final List<Receiver> receivers = new ArrayList<>();

    Wire(int channels) {
        this(List.of(channels));
    }

    Wire(List<Integer> senders) {
        this.senders = senders;
        channels = senders.stream().mapToInt(Integer::intValue).sum();
    }

    /** The element is an Event, a Watermark, a WatermarkStatus or END. */
    void send(Object element, int channel) throws Exception {
        for (Receiver receiver : receivers) receiver.receive(element, channel);
    }

    /** Flink's valve over the channels, as in AbstractStreamTaskNetworkInput. What it lets through is on channel 0. */
    Receiver valve(Receiver next) {
        StatusWatermarkValve valve = new StatusWatermarkValve(channels);
        PushingAsyncDataInput.DataOutput<Event> output = into(next, 0);
        BitSet ended = new BitSet();
        return (element, channel) -> {
            if (element == END) ended.set(channel);
            if (element instanceof Watermark watermark) valve.inputWatermark(watermark, channel, output);
            else if (element instanceof WatermarkStatus status) valve.inputWatermarkStatus(status, channel, output);
            else if (element != END || ended.cardinality() == channels) next.receive(element, 0);
        };
    }

    static PushingAsyncDataInput.DataOutput<Event> into(Receiver receiver, int channel) {
        return new Versioned.Output() {
            @Override
            public void emitRecord(StreamRecord<Event> record) throws Exception {
                receiver.receive(record.getValue(), channel);
            }

            @Override
            public void emitWatermark(Watermark watermark) throws Exception {
                receiver.receive(watermark, channel);
            }

            @Override
            public void emitWatermarkStatus(WatermarkStatus status) throws Exception {
                receiver.receive(status, channel);
            }

            @Override
            public void emitLatencyMarker(LatencyMarker marker) {}

            @Override
            public void emitRecordAttributes(RecordAttributes attributes) {}
        };
    }
}
