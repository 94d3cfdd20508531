package tidemark.field;

import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.common.eventtime.WatermarkGenerator;
import org.apache.flink.api.common.eventtime.WatermarkOutput;

/** Wraps Flink's own generator, and notes at which periodic call after a record it marks its partition idle. */
final class IdleTicks implements WatermarkGenerator<Event> {
  private final WatermarkGenerator<Event> generator;
  private final Journal journal;
  private boolean active;
  private int ticks;

  IdleTicks(WatermarkGenerator<Event> generator, Journal journal) {
    this.generator = generator;
    this.journal = journal;
  }

  @Override
  public void onEvent(Event event, long timestamp, WatermarkOutput output) {
    active = true;
    ticks = 0;
    generator.onEvent(event, timestamp, output);
  }

  @Override
  public void onPeriodicEmit(WatermarkOutput output) {
    ticks++;
    generator.onPeriodicEmit(new WatermarkOutput() {
      @Override
      public void emitWatermark(Watermark watermark) {
        output.emitWatermark(watermark);
      }

      @Override
      public void markIdle() {
        if (active) journal.add("idleTicks", ticks);
        active = false;
        output.markIdle();
      }

      @Override
      public void markActive() {
        output.markActive();
      }
    });
  }
}
