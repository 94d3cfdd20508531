import type { Element } from "../plan/element.js";
import type { AssignerNode } from "../plan/plan.js";
import type { StrategySpec } from "../plan/strategy.js";
import { createGenerator, ticksThroughQuietTime } from "./watermarks/create.js";
import { WatermarkEmitter } from "./watermarks/emitter.js";
import { FINAL_WATERMARK, Progress, type WatermarkGenerator } from "./watermarks/generator.js";
import { ActivityClock } from "./watermarks/idleness.js";
import { Valve, type WatermarkSink } from "./watermarks/valve.js";
import { Channel } from "./channel.js";
import { TableAssigner, timerIntervalOf } from "./table-assigner.js";
import type { JobContext, Task } from "./task.js";
import { Phase, type Ticker } from "./ticker.js";
import type { Holder } from "./trace/anatomy.js";
import { statusOf, type GeneratorStatus } from "./trace/generator-status.js";

/** Which subtasks one lane of the input reaches, and which channel of their valves it is. */
interface Route {
  readonly subtasks: readonly number[];
  readonly slot: number;
  dealt: number;
}

/** Flink's TimestampsAndWatermarksOperator, or SQL's WatermarkAssignerOperator. Of the watermarks from upstream it passes on only the final one. */
export class AssignerTask implements Task {
  readonly output: Channel;
  readonly holders: Holder[];
  readonly strategy: StrategySpec;
  private readonly subtasks: { readonly generator: WatermarkGenerator; readonly output: WatermarkEmitter }[];
  private readonly finished = new Set<number>();
  private readonly progress: Progress;
  private readonly ticker: Ticker;

  /** Its subtasks appear in the tables under `source`. A UnionTransformation has its first input's parallelism. */
  constructor(
    private readonly input: Channel,
    { strategy, connector, parallelism = input.senders[0] }: AssignerNode,
    source: { readonly id: number; readonly name: string; heldUpMs(subtask: number): number },
    private readonly job: JobContext,
  ) {
    const progress = new Progress(parallelism);
    this.progress = progress;
    this.strategy = strategy;
    this.output = new Channel([parallelism]);
    this.subtasks = Array.from({ length: parallelism }, (_, subtask) => {
      // What holds a source up holds up all that lies between it and the sink.
      const clock = new ActivityClock(job.timers, () => source.heldUpMs(subtask));
      const place = { progress, slot: subtask, partition: null, clock };
      const generator = connector === undefined ? createGenerator(strategy, place) : new TableAssigner(strategy, place);
      return { generator, output: this.emitterOf(source.name, subtask) };
    });
    this.holders = this.subtasks.map(({ generator, output: status }, subtask) => {
      return {
        source: source.id,
        subtask,
        partition: null,
        status,
        subtaskOutput: status,
        generator,
        progress,
        slot: subtask,
      };
    });
    const sleepless = ticksThroughQuietTime(strategy);
    const intervalMs = connector === undefined ? strategy.intervalMs : timerIntervalOf(strategy);
    this.ticker = job.timers.add(Phase.emit, intervalMs, (due) => this.emit(due), sleepless);
    this.ticker.wokenDownstream = true;
    job.timers.wake(this.ticker);
    this.connect();
  }

  get inputWatermark(): number {
    return this.input.combinedWatermark;
  }

  generators(): GeneratorStatus[] {
    const { nowMs } = this.job.timers;
    return this.holders.map((holder) => {
      const status = statusOf(holder, this.strategy, this.ticker, nowMs);
      const { generator } = holder;
      return generator instanceof TableAssigner ? { ...status, emitsAt: generator.emitsAt(nowMs + 1) } : status;
    });
  }

  /** TimestampsAndWatermarksOperator.finish. It matters where the final watermark did not arrive. */
  finish(): void {
    for (const subtask of this.subtasks.keys()) this.finishSubtask(subtask);
  }

  private finishSubtask(subtask: number): void {
    if (this.finished.has(subtask)) return;
    this.finished.add(subtask);
    const { generator, output } = this.subtasks[subtask];
    generator.onPeriodicEmit(output);
  }

  private emitterOf(source: string, subtask: number): WatermarkEmitter {
    const { watermarks, lag } = this.job;
    const id = watermarks.follow({ scope: "subtask", source, partition: null, subtask });
    const sink: WatermarkSink = {
      watermark: (watermark) => this.output.sendWatermark(watermark, subtask),
      status: (idle) => this.output.sendStatus(idle, subtask),
    };
    const emitter = new WatermarkEmitter(sink, () => {
      if (watermarks.record(id, emitter.watermark, emitter.idle, false)) lag.onStateChange();
    });
    return emitter;
  }

  /** StreamGraph picks a partitioner for each sender: forward if the parallelism is the same, or else rebalance. */
  private connect(): void {
    const routes: Route[] = [];
    const all = this.subtasks.map((_, subtask) => subtask);
    let slots = 0;
    for (const lanes of this.input.senders) {
      const forward = lanes === all.length;
      for (let i = 0; i < lanes; i++)
        routes.push({ subtasks: forward ? [i] : all, slot: forward ? slots : slots + i, dealt: 0 });
      slots += forward ? 1 : lanes;
    }
    const valves = this.subtasks.map(
      ({ output }) =>
        new Valve(slots, {
          // Unlike a source's, this final watermark wakes an idle subtask.
          watermark(watermark) {
            if (watermark === FINAL_WATERMARK) output.finish();
          },
          status() {},
        }),
    );
    const openSlots = all.map(() => slots);
    // Flink's rebalance starts at a random subtask. Here each sender starts at the first.
    this.input.receiveRecords((element, lane) => {
      const route = routes[lane];
      this.assign(element, route.subtasks[route.dealt % route.subtasks.length]);
      route.dealt++;
    });
    this.input.receiveWatermarks({
      watermark(watermark, lane) {
        const { subtasks, slot } = routes[lane];
        for (const subtask of subtasks) valves[subtask].watermark(watermark, slot);
      },
      status(idle, lane) {
        const { subtasks, slot } = routes[lane];
        for (const subtask of subtasks) valves[subtask].status(idle, slot);
      },
      end: (lane) => {
        for (const subtask of routes[lane].subtasks) {
          if (--openSlots[subtask] > 0) continue;
          this.finishSubtask(subtask);
          this.output.sendEnd(subtask);
        }
      },
    });
  }

  private assign(element: Element, subtask: number): void {
    const { generator, output } = this.subtasks[subtask];
    this.job.timers.wake(this.ticker);
    if (generator instanceof TableAssigner) generator.wake(output);
    this.output.sendRecord(element, subtask);
    this.progress.add(subtask, element.timestamp);
    if (generator.needsEvents) generator.onEvent(element, output);
  }

  private emit(due: boolean): void {
    if (due) this.job.lag.sample();
    for (const [subtask, { generator, output }] of this.subtasks.entries()) {
      if (this.finished.has(subtask)) continue;
      generator.onPeriodicEmit(output);
      this.ticker.wakeAt(generator.quietUntil());
    }
    if (due) this.job.lag.sample();
  }
}
