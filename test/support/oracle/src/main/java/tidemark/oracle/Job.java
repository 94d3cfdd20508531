package tidemark.oracle;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;

/** One start of a scenario's job. It moves the clock from one event to the next. */
final class Job {
    private final Bench bench;
    private final Graph graph;

    Job(Bench bench) throws Exception {
        this.bench = bench;
        graph = new Graph(bench);
    }

    /** Runs the timers up to and including `end`, and reads the records before it. */
    void runUntil(long end) throws Exception {
        ManualClock clock = bench.clock;
        for (;;) {
            for (BackPressure backPressure : graph.backPressures) backPressure.toggle();
            for (Topic topic : graph.topics.values()) topic.updateSplits();
            if (clock.now >= end) return;
            long next = end;
            for (BackPressure backPressure : graph.backPressures) next = Math.min(next, backPressure.nextToggle());
            for (Topic topic : graph.topics.values()) {
                topic.read();
                next = Math.min(next, topic.nextChange());
            }
            clock.advanceTo(Math.min(next, clock.nextTimer()));
        }
    }

    void drain() throws Exception {
        for (Topic topic : graph.topics.values()) topic.drain();
        for (List<Assigner> subtasks : graph.assigners.values()) {
            for (Assigner subtask : subtasks) subtask.finish();
        }
    }

    Snapshot snapshot() throws Exception {
        Snapshot snapshot = new Snapshot(bench.clock.now, bench.history.read, new HashMap<>(), new HashMap<>());
        for (Topic topic : graph.topics.values()) topic.snapshot(snapshot);
        for (int id : graph.stages.keySet()) snapshot.states().put(id, List.of(graph.stages.get(id).snapshot()));
        for (int id : graph.assigners.keySet()) {
            List<OperatorSubtaskState> states = new ArrayList<>();
            for (Assigner subtask : graph.assigners.get(id)) states.add(bench.snapshot(subtask.harness));
            snapshot.states().put(id, states);
        }
        return snapshot;
    }

    boolean hasFinished() {
        return graph.topics.values().stream().allMatch(Topic::hasFinished);
    }

    void reportFirings() {
        for (Stage<?> stage : graph.stages.values()) stage.reportFirings();
    }

    void reportPending() throws Exception {
        List<Scenario.Node> nodes = bench.history.scenario.nodes();
        int last = nodes.size() - 1;
        if (nodes.get(last).kind().equals("window") && nodes.stream().noneMatch(Scenario.Node::isTimeJoin)) {
            ((DataStreamStage) graph.stages.get(last)).reportPending();
        }
    }

    int stateSize() {
        return graph.stages.values().stream().mapToInt(Stage::stateSize).sum();
    }

    int processingTimers() {
        return graph.stages.values().stream().mapToInt(stage -> stage.timers.numProcessingTimeTimers()).sum();
    }
}
