package tidemark.oracle;

import java.lang.reflect.Field;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.flink.streaming.api.operators.SourceOperator;

/** Notes the watermark and idleness of each split that a SourceOperator's multiplexer has, from its private fields. */
final class SplitWatch {
    private record Watched(Field watermark, Field idle, Answer.Subject subject) {}

    private final int source;
    private final Bench bench;
    private final Map<String, ?> partials;
    private final Map<String, Watched> watched = new HashMap<>();

    @SuppressWarnings("unchecked")
    SplitWatch(int source, SourceOperator<?, ?> operator, Bench bench) throws ReflectiveOperationException {
        this.source = source;
        this.bench = bench;
        partials = (Map<String, ?>) Fields.read(
                operator, "eventTimeLogic", "currentPerSplitOutputs", "watermarkMultiplexer", "watermarkPerOutputId");
    }

    /** A split that the multiplexer has let go holds nothing back, so it is shown with the final watermark. */
    void note(Predicate<String> paused) throws ReflectiveOperationException {
        for (String id : partials.keySet()) if (!watched.containsKey(id)) watch(id);
        for (String id : watched.keySet()) {
            Watched split = watched.get(id);
            Object partial = partials.get(id);
            if (partial == null) split.subject.note(Long.MAX_VALUE, false, false);
            else split.subject.note(split.watermark.getLong(partial), split.idle.getBoolean(partial), paused.test(id));
        }
    }

    private void watch(String id) throws ReflectiveOperationException {
        Object partial = partials.get(id);
        Answer.Subject subject = bench.subject(source + "/partition " + id.substring(id.lastIndexOf('-') + 1));
        watched.put(id, new Watched(Fields.find(partial, "watermark"), Fields.find(partial, "idle"), subject));
    }
}
