package tidemark.oracle;

import java.io.Serializable;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.functions.KeySelector;

/** The row that every node takes and emits. A Flink POJO. */
public class Event implements Serializable {
    public static final TypeInformation<Event> TYPE = Types.POJO(Event.class);
    public static final KeySelector<Event, String> KEY = event -> event.key;

    public String key;
    public long value;
    public String label;
    /** The event time. */
    public long time;
    /** Of a source's record, how many the job had read before it. It is -1 for a row that an operator made. */
    public int reading = -1;

    /** Of a window's result. */
    public long start, end, count;
    /** Of a joined pair: the sum of both event times. */
    public long pairTime;

    public Event() {}

    public Event(String key, long value, String label, long time) {
        this.key = key;
        this.value = value;
        this.label = label;
        this.time = time;
    }

    public static Event of(int node, int position, Scenario.SourceRecord record, int reading) {
        Event event = new Event(record.key(), record.value(), node + "." + position, record.eventTime());
        event.reading = reading;
        return event;
    }

    /** The scenarios' filter. */
    public boolean kept() {
        return value % 3 != 0;
    }

    /** The scenarios' map. */
    public Event mapped() {
        Event event = new Event(key, value + 1, label, time);
        event.reading = reading;
        return event;
    }

    /** The result of any join. One side may be null. */
    public static Event joined(Event left, Event right, long time) {
        if (left == null) return new Event(right.key, right.value, "none+" + right.label, time);
        if (right == null) return new Event(left.key, left.value, left.label + "+none", time);
        return new Event(left.key, left.value + right.value, left.label + "+" + right.label, time);
    }
}
