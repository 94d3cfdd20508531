package tidemark.sql;

import java.util.Map;
import org.apache.flink.runtime.checkpoint.SubTaskInitializationMetricsBuilder;
import org.apache.flink.runtime.execution.Environment;
import org.apache.flink.runtime.jobgraph.JobVertex;
import org.apache.flink.streaming.api.operators.StreamTaskStateInitializer;
import org.apache.flink.streaming.runtime.tasks.OneInputStreamTask;
import org.apache.flink.streaming.runtime.tasks.ProcessingTimeServiceFactory;
import org.apache.flink.streaming.runtime.tasks.SourceOperatorStreamTask;
import org.apache.flink.streaming.runtime.tasks.SourceStreamTask;
import org.apache.flink.streaming.runtime.tasks.StreamTask;
import org.apache.flink.streaming.runtime.tasks.TwoInputStreamTask;
import org.apache.flink.streaming.runtime.tasks.mailbox.MailboxDefaultAction.Controller;

/** Flink's tasks, changed only in when they read their input and which clock they have. */
public final class SteppedTasks {
  private static final Map<String, Class<? extends StreamTask>> REPLACEMENTS = Map.of(
      SourceOperatorStreamTask.class.getName(), Source.class,
      OneInputStreamTask.class.getName(), OneInput.class,
      TwoInputStreamTask.class.getName(), TwoInput.class);

  private SteppedTasks() {}

  /** Returns false for the source of a VALUES clause, which is left to run to its end. */
  static boolean install(JobVertex vertex) {
    if (vertex.getInvokableClassName().equals(SourceStreamTask.class.getName())) return false;
    var replacement = REPLACEMENTS.get(vertex.getInvokableClassName());
    if (replacement == null) throw new IllegalStateException("Cannot step " + vertex.getInvokableClassName());
    vertex.setInvokableClass(replacement);
    return true;
  }

  public static final class Source extends SourceOperatorStreamTask<Object> {
    private final Subtask subtask = new Subtask(this, super::processInput);

    public Source(Environment environment) throws Exception {
      super(environment);
    }

    @Override
    protected void processInput(Controller controller) throws Exception {
      subtask.runUnasked(controller);
    }

    @Override
    public ProcessingTimeServiceFactory getProcessingTimeServiceFactory() {
      return mailbox -> subtask.newTimeService();
    }
  }

  public static final class OneInput extends OneInputStreamTask<Object, Object> {
    private final Subtask subtask = new Subtask(this, super::processInput);

    public OneInput(Environment environment) throws Exception {
      super(environment);
    }

    @Override
    protected void processInput(Controller controller) throws Exception {
      subtask.runUnasked(controller);
    }

    @Override
    public ProcessingTimeServiceFactory getProcessingTimeServiceFactory() {
      return mailbox -> subtask.newTimeService();
    }

    @Override
    public StreamTaskStateInitializer createStreamTaskStateInitializer(SubTaskInitializationMetricsBuilder metrics) {
      return subtask.expiringByTheClock(super.createStreamTaskStateInitializer(metrics));
    }
  }

  public static final class TwoInput extends TwoInputStreamTask<Object, Object, Object> {
    private final Subtask subtask = new Subtask(this, super::processInput);

    public TwoInput(Environment environment) throws Exception {
      super(environment);
    }

    @Override
    protected void processInput(Controller controller) throws Exception {
      subtask.runUnasked(controller);
    }

    @Override
    public ProcessingTimeServiceFactory getProcessingTimeServiceFactory() {
      return mailbox -> subtask.newTimeService();
    }

    @Override
    public StreamTaskStateInitializer createStreamTaskStateInitializer(SubTaskInitializationMetricsBuilder metrics) {
      return subtask.expiringByTheClock(super.createStreamTaskStateInitializer(metrics));
    }
  }
}
