package tidemark.sql;

import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledFuture;
import org.apache.flink.runtime.io.network.partition.consumer.IndexedInputGate;
import org.apache.flink.runtime.io.network.partition.consumer.LocalInputChannel;
import org.apache.flink.runtime.state.ttl.TtlTimeProvider;
import org.apache.flink.streaming.api.operators.StreamTaskStateInitializer;
import org.apache.flink.streaming.runtime.tasks.OperatorChain;
import org.apache.flink.streaming.runtime.tasks.ProcessingTimeService;
import org.apache.flink.streaming.runtime.tasks.StreamTask;
import org.apache.flink.streaming.runtime.tasks.mailbox.MailboxDefaultAction;
import org.apache.flink.streaming.runtime.tasks.mailbox.MailboxDefaultAction.Controller;
import org.apache.flink.streaming.runtime.tasks.mailbox.MailboxDefaultAction.Suspension;
import org.apache.flink.streaming.runtime.tasks.mailbox.PeriodTimer;
import org.apache.flink.table.runtime.operators.wmassigners.WatermarkAssignerOperator;
import org.apache.flink.util.clock.Clock;
import org.apache.flink.util.function.ThrowingRunnable;
import tidemark.oracle.Fields;
import tidemark.oracle.ManualClock;
import tidemark.oracle.ManualClock.Phase;

/** One of {@link SteppedTasks}, as the {@link Stepper} sees it. */
final class Subtask {
  private static final int MOST_CHAINED_OPERATORS = 100;

  private final StreamTask<?, ?> task;
  private final MailboxDefaultAction readInput;
  private final Stepper stepper = Stepper.current;
  private final int place;
  private int operators;
  private Suspension suspension;

  Subtask(StreamTask<?, ?> task, MailboxDefaultAction readInput) {
    this.task = task;
    this.readInput = readInput;
    var environment = task.getEnvironment();
    place = stepper.add(environment.getJobVertexId(), environment.getTaskInfo().getIndexOfThisSubtask(), this);
  }

  /** A task reads by itself only while the job starts or shuts down. */
  void runUnasked(Controller controller) throws Exception {
    if (stepper.stepping) suspension = controller.suspendDefaultAction();
    else readInput.runDefaultAction(controller);
  }

  /** Lets the task read by itself again. */
  void release() {
    task.getMailboxExecutorFactory().createExecutor(-1).execute(() -> {
      if (suspension != null) suspension.resume();
    }, "release");
  }

  /** Whether this source has been told to stop with a savepoint. */
  boolean isStopping() throws Exception {
    var stopping = new CompletableFuture<Boolean>();
    run(() -> stopping.complete(Fields.read(task, "syncSavepoint") != null));
    return stopping.getNow(true);
  }

  boolean isSource() {
    return gates().length == 0;
  }

  boolean hasInput() {
    return Arrays.stream(gates()).anyMatch(gate -> gate.getAvailableFuture().isDone());
  }

  /** From then on, what a task writes is at once known to its reader. */
  boolean isConnected() throws ReflectiveOperationException {
    for (IndexedInputGate gate : gates()) {
      for (int number = 0; number < gate.getNumberOfInputChannels(); number++) {
        if (!(gate.getChannel(number) instanceof LocalInputChannel channel)) return false;
        boolean released = (boolean) Fields.read(channel, "isReleased");
        if (!released && Fields.read(channel, "subpartitionView") == null) return false;
      }
    }
    return true;
  }

  /** Lets the task read until it would wait. */
  void readAll() throws Exception {
    run(() -> {
      var turn = new Turn();
      while (!turn.over && !hasEnded()) readInput.runDefaultAction(turn);
    });
  }

  /** Operators empty their buffers before a checkpoint's barrier. */
  void prepareCheckpoint() throws Exception {
    run(() -> ((OperatorChain<?, ?>) Fields.read(task, "operatorChain")).prepareSnapshotPreBarrier(0));
  }

  private boolean hasEnded() throws ReflectiveOperationException {
    return (boolean) Fields.read(task, "finishedOperators");
  }

  private void run(ThrowingRunnable<Exception> action) throws Exception {
    if (hasEnded()) return;
    var done = new CompletableFuture<Void>();
    task.getMailboxExecutorFactory().createExecutor(-1).execute(() -> {
      action.run();
      done.complete(null);
    }, "step");
    stepper.await(done);
  }

  private IndexedInputGate[] gates() {
    return task.getEnvironment().getAllInputGates();
  }

  StreamTaskStateInitializer expiringByTheClock(StreamTaskStateInitializer initializer) {
    TtlTimeProvider time = stepper.clock::absoluteTimeMillis;
    ThrowingRunnable.unchecked(() -> Fields.write(initializer, "ttlTimeProvider", time)).run();
    return initializer;
  }

  ProcessingTimeService newTimeService() {
    return new TimeService(place * MOST_CHAINED_OPERATORS + operators++);
  }

  /** The manual clock's timers, run in the task's own thread. */
  private final class TimeService implements ProcessingTimeService {
    private final ManualClock.Service timers;

    TimeService(int owner) {
      timers = stepper.clock.new Service(Phase.OPERATOR, owner, stepper::passOn);
    }

    @Override
    public ScheduledFuture<?> registerTimer(long time, ProcessingTimeCallback callback) {
      timers.phase = callback instanceof WatermarkAssignerOperator ? Phase.ASSIGNER_EMIT : Phase.OPERATOR;
      return timers.registerTimer(time, inTask(callback));
    }

    @Override
    public ScheduledFuture<?> scheduleAtFixedRate(ProcessingTimeCallback callback, long delay, long period) {
      timers.phase = Phase.SOURCE_EMIT;
      return timers.scheduleAtFixedRate(inTask(callback), delay, period);
    }

    @Override
    public ScheduledFuture<?> scheduleWithFixedDelay(ProcessingTimeCallback callback, long delay, long period) {
      return scheduleAtFixedRate(callback, delay, period);
    }

    private ProcessingTimeCallback inTask(ProcessingTimeCallback callback) {
      return time -> run(() -> callback.onProcessingTime(time));
    }

    @Override
    public Clock getClock() {
      return timers.getClock();
    }

    @Override
    public CompletableFuture<Void> quiesce() {
      return timers.quiesce();
    }
  }

  private static final class Turn implements Controller {
    boolean over;

    @Override
    public void allActionsCompleted() {
      over = true;
    }

    @Override
    public Suspension suspendDefaultAction() {
      over = true;
      return () -> {};
    }

    @Override
    public Suspension suspendDefaultAction(PeriodTimer timer) {
      return suspendDefaultAction();
    }
  }
}
