package tidemark.oracle;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Opens Flink's operators for a scenario's nodes, and wires them together. */
final class Graph {
    /** A node's output, the sources behind it, and those of them that have met no stateful operator. */
    private record Branch(Wire wire, Set<Integer> sources, Set<Integer> fresh) {}

    final Map<Integer, Topic> topics = new TreeMap<>();
    final Map<Integer, Stage<?>> stages = new TreeMap<>();
    final Map<Integer, List<Assigner>> assigners = new TreeMap<>();
    final List<BackPressure> backPressures = new ArrayList<>();

    private final Scenario scenario;
    private final Bench bench;
    private final Map<Integer, Branch> branches = new HashMap<>();
    private boolean observing;

    Graph(Bench bench) throws Exception {
        scenario = bench.history.scenario;
        this.bench = bench;
        List<Scenario.Node> nodes = scenario.nodes();
        for (int id = 0; id < nodes.size(); id++) {
            if (!nodes.get(id).kind().equals("source")) continue;
            topics.put(id, new Topic(id, nodes.get(id), bench));
            backPressures.add(topics.get(id).backPressure);
        }

        int last = nodes.size() - 1;
        Branch end = branch(last);
        Latest sink = new Latest();
        observe(sink, end);
        end.wire.receivers.add(end.wire.valve((element, channel) -> {
            if (element instanceof Event row) {
                bench.answer.output.add(new Object[] {row.key, row.label, row.value, row.time, bench.clock.now});
            }
            sink.see(element);
            sink.note(false);
        }));
        reportOutermostWindows(last);
    }

    /** Builds a node after its inputs, unless it is built. A stream feeds its users in the order they are built. */
    private Branch branch(int id) throws Exception {
        if (branches.containsKey(id)) return branches.get(id);
        Scenario.Node node = scenario.nodes().get(id);
        List<Wire> inputs = new ArrayList<>();
        for (int input : node.inputs()) {
            Wire wire = branch(input).wire;
            // SQL's interval join has a Calc before each input.
            inputs.add(node.isTimeJoin() ? chain("calc", List.of(wire)) : wire);
        }
        Meter meter = bench.history.meter(id);
        Branch branch = build(id, node, inputs);
        meter.connect(inputs, branch.wire);
        branches.put(id, branch);
        return branch;
    }

    private Branch build(int id, Scenario.Node node, List<Wire> inputs) throws Exception {
        if (topics.containsKey(id)) return new Branch(topics.get(id).wire, Set.of(id), Set.of(id));
        Set<Integer> sources = new LinkedHashSet<>(), fresh = new LinkedHashSet<>();
        for (int input : node.inputs()) {
            sources.addAll(branches.get(input).sources);
            fresh.addAll(branches.get(input).fresh);
        }
        switch (node.kind()) {
            case "filter", "map", "union":
                return new Branch(chain(node.kind(), inputs), sources, fresh);
            case "assigner":
                return new Branch(assigner(id, inputs.get(0), sources), sources, fresh);
            default:
                Stage<?> stage = stage(id, node, inputs);
                stages.put(id, stage);
                observe(stage.latest, new Branch(stage.wire, sources, fresh));
                return new Branch(stage.wire, sources, Set.of());
        }
    }

    /** What holds a source back lies downstream, so it holds back the assigners after that source too. */
    private Wire assigner(int id, Wire input, Set<Integer> sources) throws Exception {
        assigners.put(id, new ArrayList<>());
        Wire wire = Assigner.connect(input, id, sources.iterator().next(), bench, assigners.get(id));
        var stretches = sources.stream().flatMap(source -> scenario.nodes().get(source).backPressure().stream());
        BackPressure backPressure = new BackPressure(stretches.toList(), bench);
        for (Assigner subtask : assigners.get(id)) backPressure.hold(subtask.harness);
        backPressures.add(backPressure);
        return wire;
    }

    private Stage<?> stage(int id, Scenario.Node node, List<Wire> inputs) throws Exception {
        return switch (node.kind()) {
            case "sort" -> new SortStage(id, inputs, bench);
            case "temporal-join" -> new TemporalJoinStage(id, node, inputs, bench);
            case "time-join" -> new TimeJoinStage(id, node, inputs, bench);
            default -> new DataStreamStage(id, node, inputs, bench);
        };
    }

    /** A union is no operator in Flink: its inputs' channels just lie side by side. */
    private static Wire chain(String kind, List<Wire> inputs) {
        Wire wire = new Wire(inputs.stream().flatMap(input -> input.senders.stream()).toList());
        int channels = 0;
        for (Wire input : inputs) {
            int first = channels;
            channels += input.channels;
            input.receivers.add((element, channel) -> {
                if (element instanceof Event event) {
                    if (kind.equals("filter") && !event.kept()) return;
                    if (kind.equals("map")) element = event.mapped();
                }
                wire.send(element, first + channel);
            });
        }
        return wire;
    }

    /** Picks the operators that Tidemark's tables report on. */
    private void observe(Latest operator, Branch upstream) {
        for (int source : upstream.fresh) if (topics.get(source).meets == null) topics.get(source).meets = operator;
        if (observing || upstream.sources.size() < topics.size()) return;
        observing = true;
        operator.subject = bench.subject("operator");
    }

    private void reportOutermostWindows(int id) {
        Scenario.Node node = scenario.nodes().get(id);
        if (node.kind().equals("window")) ((DataStreamStage) stages.get(id)).reportsFirings = true;
        else node.inputs().forEach(this::reportOutermostWindows);
    }
}
