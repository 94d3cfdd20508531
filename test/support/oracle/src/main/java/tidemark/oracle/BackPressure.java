package tidemark.oracle;

import java.util.ArrayList;
import java.util.List;
import org.apache.flink.runtime.metrics.TimerGauge;
import org.apache.flink.streaming.util.AbstractStreamOperatorTestHarness;

/**
 * The stretches in which some tasks have no free output buffer. Like StreamTask, this then only starts the task's gauge
 * of back-pressured time. Flink's operators listen to that gauge.
 */
final class BackPressure {
    private final List<Scenario.Stretch> stretches;
    private final ManualClock clock;
    private final long start;
    private final List<TimerGauge> gauges = new ArrayList<>();

    BackPressure(List<Scenario.Stretch> stretches, Bench bench) {
        this.stretches = stretches;
        clock = bench.clock;
        start = bench.history.scenario.start();
    }

    void hold(AbstractStreamOperatorTestHarness<?> task) {
        gauges.add(task.getEnvironment().getMetricGroup().getIOMetricGroup().getSoftBackPressuredTimePerSecond());
    }

    boolean isOn() {
        long age = clock.now - start;
        return stretches.stream().anyMatch(stretch -> stretch.at() <= age && age < stretch.at() + stretch.duration());
    }

    void toggle() {
        gauges.forEach(isOn() ? TimerGauge::markStart : TimerGauge::markEnd);
    }

    long nextToggle() {
        long next = Long.MAX_VALUE;
        for (Scenario.Stretch stretch : stretches) {
            long from = start + stretch.at();
            long edge = from > clock.now ? from : from + stretch.duration();
            if (edge > clock.now) next = Math.min(next, edge);
        }
        return next;
    }
}
