package tidemark.oracle;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Runs a scenario: one job after another, each from a snapshot of those before it. */
final class History {
    final Scenario scenario;
    final ManualClock clock;
    final Answer answer = new Answer();
    /** What the latest restart asked of the sources, if any has. */
    Integer parallelism;
    /** What a job starts from. */
    Snapshot latest;
    /** How many of the logs' records lie behind the splits' positions. */
    int read;
    /** The events that SQL's operators have seen. Their rows, in state too, refer to one by its place here. */
    final List<Event> numbered = new ArrayList<>();

    private final Map<Integer, Meter> meters = new HashMap<>();
    private int stops;

    static Answer run(Scenario scenario) throws Exception {
        History history = new History(scenario);
        boolean restarted;
        do {
            restarted = history.runJob();
        } while (restarted);
        return history.answer;
    }

    private History(Scenario scenario) {
        this.scenario = scenario;
        clock = new ManualClock(scenario.start(), scenario.realTimers());
        latest = Snapshot.empty(scenario.start());
    }

    /** A node's counts go on from one job to the next. */
    Meter meter(int node) {
        if (!meters.containsKey(node)) {
            meters.put(node, new Meter(scenario.nodes().get(node).kind(), clock));
            answer.operators.add(meters.get(node));
        }
        return meters.get(node);
    }

    /** Runs a job up to the next restart, and returns true, or to the end. A job that has finished is not restarted. */
    private boolean runJob() throws Exception {
        try (Bench bench = new Bench(this)) {
            Job job = new Job(bench);
            if (stops > 0) wake(job);
            if (stops < scenario.restarts().size()) {
                Scenario.Restart restart = scenario.restarts().get(stops);
                long at = scenario.start() + restart.at();
                if (restart.from().equals("checkpoint")) runToLastCheckpoint(job, at);
                job.runUntil(at);
                if (!job.hasFinished()) {
                    stop(job, restart);
                    return true;
                }
            }
            job.runUntil(scenario.start() + scenario.duration());
            if (scenario.bounded()) job.drain();
            job.reportFirings();
            job.reportPending();
            return false;
        }
    }

    private void stop(Job job, Scenario.Restart restart) throws Exception {
        if (restart.drain()) job.drain();
        if (restart.from().equals("savepoint")) latest = job.snapshot();
        job.reportFirings();
        answer.noteStop();
        clock.cancelTimers();
        clock.advanceTo(clock.now + restart.down());
        if (restart.parallelism() != null) parallelism = restart.parallelism();
        stops++;
    }

    /** Runs the restored timers that fell due while the job was down. */
    private void wake(Job job) throws Exception {
        int state = job.stateSize();
        int timers = job.processingTimers();
        clock.advanceTo(clock.now);
        int overdue = timers - job.processingTimers();
        long at = scenario.start() + scenario.restarts().get(stops - 1).at();
        answer.restores.add(new Answer.Restore(at, latest.at(), clock.now, read - latest.read(), state, overdue));
        read = latest.read();
    }

    /** Of the periodic checkpoints, only the last matters. One that is due at the instant of the failure is too late. */
    private void runToLastCheckpoint(Job job, long failure) throws Exception {
        long interval = scenario.checkpointInterval();
        long completed = (failure - 1 - clock.now) / interval;
        if (completed == 0) return;
        job.runUntil(clock.now + completed * interval);
        latest = job.snapshot();
    }
}
