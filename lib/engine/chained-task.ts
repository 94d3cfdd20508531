import { RowElement, type Element } from "../plan/element.js";
import type { Plan, StatelessNode } from "../plan/plan.js";
import type { CalcNode } from "../plan/sql-nodes.js";
import { Channel } from "./channel.js";
import type { JobContext, Task } from "./task.js";
import { NO_WATERMARK, type Clock } from "./watermarks/generator.js";

type ChainedNode = Exclude<StatelessNode, { kind: "assigner" | "mini-batch" }>;

type Step = (element: Element, lane: number, side: number) => void;

/** An operator that runs in its input's subtasks and leaves watermarks alone. A union has all its inputs' lanes. */
export class ChainedTask implements Task {
  readonly output: Channel;
  /** The late records that it discarded. */
  dropped = 0;
  /** By lane. A chained operator knows only the watermark of its own subtask. */
  private readonly watermarks: Float64Array;

  constructor(
    inputs: readonly Channel[],
    node: ChainedNode,
    private readonly job: JobContext,
  ) {
    const output = new Channel(inputs.flatMap(({ senders }) => senders));
    this.output = output;
    this.watermarks = new Float64Array(output.lanes).fill(NO_WATERMARK);
    const step = this.stepOf(node, job.timers);
    let lanes = 0;
    inputs.forEach((input, side) => {
      const first = lanes;
      lanes += input.lanes;
      input.receiveRecords((element, lane) => step(element, first + lane, side));
      input.receiveWatermarks({
        watermark: (watermark, lane) => {
          this.watermarks[first + lane] = watermark;
          output.sendWatermark(watermark, first + lane);
        },
        status: (idle, lane) => output.sendStatus(idle, first + lane),
        end: (lane) => output.sendEnd(first + lane),
      });
    });
  }

  get inputWatermark(): number {
    return this.output.combinedWatermark;
  }

  private stepOf(node: ChainedNode, clock: Clock): Step {
    const { output } = this;
    switch (node.kind) {
      case "union":
      case "sink":
        return (element, lane) => output.sendRecord(element, lane);
      case "filter":
        return (element, lane) => {
          if (node.keep(element)) output.sendRecord(element, lane);
        };
      case "map":
        return (element, lane) => {
          output.sendRecord(new RowElement(node.transform(element), element.timestamp, element.origin), lane);
        };
      case "statement-set":
        return (element, lane, sink) => {
          const addressed = new RowElement({ sink, row: element.row() }, element.timestamp, element.origin, element);
          output.sendRecord(addressed, lane);
        };
      case "calc":
        return this.calcStep(node, clock);
    }
  }

  private calcStep(node: CalcNode<Plan>, clock: Clock): Step {
    const { output, watermarks } = this;
    let current = 0;
    const clocks = {
      resumedAtMs: this.job.resumedAtMs,
      get nowMs() {
        return clock.nowMs;
      },
      get watermark() {
        return watermarks[current];
      },
    };
    const calculate = node.open(clocks, (element) => output.sendRecord(element, current));
    return (element, lane) => {
      current = lane;
      if (node.dropsLate && element.timestamp <= watermarks[lane]) this.drop(element);
      else calculate(element);
    };
  }

  private drop({ origin }: Element): void {
    this.dropped++;
    this.job.records.drop(origin);
  }
}
