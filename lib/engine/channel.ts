import type { Element } from "../plan/element.js";
import type { LogCursor } from "./log/payload.js";
import type { Batch } from "./reader/batch.js";
import { NO_WATERMARK } from "./watermarks/generator.js";
import { Valve } from "./watermarks/valve.js";

/** `lane` says which subtask upstream a record comes from. */
export type RecordReceiver = (element: Element, lane: number) => void;

/** The faster way in of `Operator.onPunctualRecords`. */
export type BatchReceiver = (batch: Batch, from: number, cursor: LogCursor) => number;

export interface WatermarkReceiver {
  watermark(watermark: number, lane: number): void;
  status(idle: boolean, lane: number): void;
  /** Flink's EndOfData: the lane's subtask has finished while the job runs on. */
  end?(lane: number): void;
}

/**
 * All that one task sends to the tasks after it, with a lane for each of its subtasks. It takes no time and keeps the
 * order. Nothing passes between tasks any other way, so this is where a task's output is measured.
 */
export class Channel {
  readonly lanes: number;
  records = 0;
  /** What a valve over all the lanes has let through. */
  combinedWatermark = NO_WATERMARK;
  /** Told of each rise of that, before any receiver is. */
  onAdvance?: () => void;
  private readonly valve: Valve;
  private readonly watermarkReceivers: WatermarkReceiver[] = [];
  private readonly recordReceivers: RecordReceiver[] = [];
  private batchReceiver?: BatchReceiver;

  /** `senders` is the parallelism of each operator that sends on it. Only a union has several. */
  constructor(readonly senders: readonly number[]) {
    this.lanes = senders.reduce((sum, parallelism) => sum + parallelism);
    this.valve = new Valve(this.lanes, {
      watermark: (watermark) => {
        this.combinedWatermark = watermark;
        this.onAdvance?.();
      },
      status() {},
    });
  }

  receiveWatermarks(receiver: WatermarkReceiver): void {
    this.watermarkReceivers.push(receiver);
  }

  receiveRecords(receiver: RecordReceiver, inBatches?: BatchReceiver): void {
    this.recordReceivers.push(receiver);
    // Two receivers must see each record in turn.
    this.batchReceiver = this.recordReceivers.length === 1 ? inBatches : undefined;
  }

  get takesBatches(): boolean {
    return this.recordReceivers.length === 0 || this.batchReceiver !== undefined;
  }

  sendRecord(element: Element, lane: number): void {
    const { recordReceivers } = this;
    this.records++;
    for (let i = 0; i < recordReceivers.length; i++) recordReceivers[i](element, lane);
  }

  /** If it `takesBatches`, sends the records from position `from` up to the first late one, and returns its position. */
  sendPunctualRecords(batch: Batch, from: number, cursor: LogCursor): number {
    const until = this.batchReceiver?.(batch, from, cursor) ?? batch.length;
    this.records += until - from;
    return until;
  }

  sendWatermark(watermark: number, lane: number): void {
    this.valve.watermark(watermark, lane);
    for (const receiver of this.watermarkReceivers) receiver.watermark(watermark, lane);
  }

  sendStatus(idle: boolean, lane: number): void {
    this.valve.status(idle, lane);
    for (const receiver of this.watermarkReceivers) receiver.status(idle, lane);
  }

  sendEnd(lane: number): void {
    for (const receiver of this.watermarkReceivers) receiver.end?.(lane);
  }
}
