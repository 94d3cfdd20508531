package tidemark.field;

import java.util.Map;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.runtime.watermarkstatus.WatermarkStatus;

/** The last operator. It notes each watermark that reaches it, each time that its input goes idle, and its end. */
final class WatermarkTap<T> extends AbstractStreamOperator<T> implements OneInputStreamOperator<T, T> {
  private final String job;

  WatermarkTap(String job) {
    this.job = job;
  }

  @Override
  public void processElement(StreamRecord<T> record) {}

  @Override
  public void processWatermark(Watermark mark) {
    Journal.of(job).add("watermarks", Map.of("at", System.currentTimeMillis(), "watermark", mark.getTimestamp()));
  }

  @Override
  public void processWatermarkStatus(WatermarkStatus status) {
    if (status.isIdle()) Journal.of(job).add("idle", System.currentTimeMillis());
  }

  @Override
  public void finish() {
    Journal.of(job).add("ended", System.currentTimeMillis());
  }
}
