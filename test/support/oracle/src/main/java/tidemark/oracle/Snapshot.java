package tidemark.oracle;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.checkpoint.RoundRobinOperatorStateRepartitioner;
import org.apache.flink.runtime.checkpoint.StateObjectCollection;
import org.apache.flink.runtime.state.OperatorStateHandle;

/**
 * A checkpoint or savepoint, by node: the state that Flink wrote for each subtask, and the partitions that each source
 * has handed out, which its enumerator would keep. `read` is that of History.
 */
record Snapshot(
        long at, int read, Map<Integer, List<OperatorSubtaskState>> states, Map<Integer, Set<Integer>> assigned) {
    static Snapshot empty(long at) {
        return new Snapshot(at, 0, Map.of(), Map.of());
    }

    /** Of a keyed node, which has one subtask. Null if there is nothing to restore. */
    OperatorSubtaskState keyedStateOf(int node) {
        return states.containsKey(node) ? states.get(node).get(0) : null;
    }

    /** Of one subtask of a node with no keys, at any parallelism, dealt as StateAssignmentOperation deals it. Or null. */
    OperatorSubtaskState operatorStateOf(int node, int subtask, int parallelism) {
        if (!states.containsKey(node)) return null;
        List<List<OperatorStateHandle>> before =
                states.get(node).stream().map(state -> state.getManagedOperatorState().asList()).toList();
        var dealt = RoundRobinOperatorStateRepartitioner.INSTANCE.repartitionState(before, before.size(), parallelism);
        return OperatorSubtaskState.builder()
                .setManagedOperatorState(new StateObjectCollection<>(dealt.get(subtask)))
                .build();
    }
}
