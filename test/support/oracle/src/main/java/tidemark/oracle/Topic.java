package tidemark.oracle;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.flink.api.common.eventtime.WatermarkAlignmentParams;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.source.coordinator.ManualCoordinator;
import org.apache.flink.runtime.source.event.NoMoreSplitsEvent;
import org.apache.flink.runtime.source.event.ReportedWatermarkEvent;

/** One source: its log, its subtasks and their coordinator. It hands out the partitions as Kafka's enumerator does. */
final class Topic {
    final Wire wire;
    final BackPressure backPressure;
    /** The operator whose watermark the records meet. */
    Latest meets;

    private final int id;
    private final Scenario.Node node;
    private final Bench bench;
    private final List<SourceSubtask> subtasks = new ArrayList<>();
    private final Set<Integer> assigned;
    /** The splits that were in no snapshot. From the first poll on, they are shown as finished again. */
    private final List<Answer.Subject> finishedBefore = new ArrayList<>();
    private long nextDiscovery;
    private ManualCoordinator coordinator;

    Topic(int id, Scenario.Node node, Bench bench) throws Exception {
        this.id = id;
        this.node = node;
        this.bench = bench;
        int parallelism = bench.history.parallelism == null ? node.parallelism() : bench.history.parallelism;
        wire = new Wire(parallelism);
        backPressure = new BackPressure(node.backPressure(), bench);
        assigned = new HashSet<>(bench.history.latest.assigned().getOrDefault(id, Set.of()));
        WatermarkAlignmentParams alignment = Strategies.of(node.strategy()).getAlignmentParameters();
        if (alignment.isEnabled()) {
            coordinator = new ManualCoordinator(
                    "source " + id,
                    parallelism,
                    alignment,
                    bench.alignmentGroups,
                    bench.clock.new Service(ManualClock.Phase.ANNOUNCE, () -> {}),
                    (subtask, event) -> subtasks.get(subtask).handle(event));
        }
        for (int index = 0; index < parallelism; index++) {
            int subtask = index;
            subtasks.add(new SourceSubtask(id, node, index, wire, event -> {
                if (event instanceof ReportedWatermarkEvent) coordinator.receive(subtask, event);
            }, bench));
            backPressure.hold(subtasks.get(index).harness);
        }
        for (int partition : assigned) {
            if (subtasks.stream().anyMatch(subtask -> subtask.fetcher.splits.containsKey(partition))) continue;
            finishedBefore.add(bench.subject(id + "/partition " + partition));
        }
        discover();
        if (node.bounded()) for (SourceSubtask subtask : subtasks) subtask.handle(new NoMoreSplitsEvent());
    }

    /** The next arrival or discovery. */
    long nextChange() {
        for (var record : node.records()) {
            if (record.arrival() > bench.clock.now) return Math.min(record.arrival(), nextDiscovery);
        }
        return nextDiscovery;
    }

    /** Adds the splits that are discovered now, and ends those that have nothing left. */
    void updateSplits() throws Exception {
        if (bench.clock.now == nextDiscovery) discover();
        if (!node.bounded() || backPressure.isOn()) return;
        for (Answer.Subject split : finishedBefore) split.note(Long.MAX_VALUE, false, false);
        for (SourceSubtask subtask : subtasks) finishExhausted(subtask);
    }

    /** Offers Flink every record that has arrived, in log order. One that it refuses holds up its partition. */
    void read() throws Exception {
        if (backPressure.isOn()) return;
        BitSet held = new BitSet();
        for (int at = 0; at < node.records().size() && node.records().get(at).arrival() <= bench.clock.now; at++) {
            int partition = node.records().get(at).partition();
            for (SourceSubtask subtask : subtasks) {
                Split split = subtask.fetcher.splits.get(partition);
                if (split == null || split.position > at || held.get(partition)) continue;
                if (!offer(subtask, split, at)) held.set(partition);
            }
        }
    }

    boolean hasFinished() {
        return subtasks.stream().allMatch(subtask -> subtask.finished);
    }

    void drain() throws Exception {
        for (SourceSubtask subtask : subtasks) subtask.drain();
    }

    void snapshot(Snapshot into) throws Exception {
        List<OperatorSubtaskState> states = new ArrayList<>();
        for (SourceSubtask subtask : subtasks) states.add(bench.snapshot(subtask.harness));
        into.states().put(id, states);
        into.assigned().put(id, Set.copyOf(assigned));
    }

    private void discover() throws Exception {
        for (int partition = 0; partition < node.partitions(); partition++) {
            if (!exists(partition) || !assigned.add(partition)) continue;
            subtasks.get(ownerOf(partition)).assign(Split.atStart(node.topic(), partition));
        }
        nextDiscovery = node.discoveryInterval() > 0 ? bench.clock.now + node.discoveryInterval() : Long.MAX_VALUE;
    }

    /** The rule of KafkaSourceEnumerator.getSplitOwner, which is not on this class path. */
    private int ownerOf(int partition) {
        long first = node.topic() == null ? 0 : (31 * node.topic().hashCode()) & Integer.MAX_VALUE;
        return (int) ((first + partition) % wire.channels);
    }

    private boolean exists(int partition) {
        if (node.initialPartitions() == null || partition < node.initialPartitions()) return true;
        long now = bench.clock.now;
        return node.records().stream().anyMatch(record -> record.partition() == partition && record.arrival() <= now);
    }

    private boolean offer(SourceSubtask subtask, Split split, int position) throws Exception {
        Event event = Event.of(id, position, node.records().get(position), bench.answer.records.size());
        long watermark = meets.watermark;
        boolean last = node.bounded() && !hasRecords(split.partition, position + 1);
        if (!subtask.offer(split, List.of(new Fetcher.Fetched(event, position)), last)) return false;
        bench.history.read++;
        bench.answer.records.add(
                new Object[] {event.label, bench.clock.now, Answer.show(watermark), event.time <= watermark});
        return true;
    }

    /** The poll ends a fetch that alignment interrupted. A split with nothing to read finishes with an empty one. */
    private void finishExhausted(SourceSubtask subtask) throws Exception {
        subtask.poll();
        for (Split split : List.copyOf(subtask.fetcher.splits.values())) {
            if (!hasRecords(split.partition, split.position)) subtask.offer(split, List.of(), true);
        }
    }

    private boolean hasRecords(int partition, int from) {
        return node.records().stream().skip(from).anyMatch(record -> record.partition() == partition);
    }
}
