import { keyOf, type Element } from "../../plan/element.js";
import type { WindowNode } from "../../plan/plan.js";
import { ByTime } from "./by-time.js";
import type { Operator, OperatorContext, Pending, WindowResult } from "./operator.js";
import type { KeyedState } from "./state.js";
import type { TimerQueue } from "./timers.js";
import { Aggregation, type Pane } from "./pane.js";

interface KeySessions {
  readonly key: unknown;
  /** By start. They neither overlap nor touch. */
  readonly sessions: ByTime<Session>;
  /** How many rows it has taken. */
  arrivals: number;
}

interface Session {
  readonly owner: KeySessions;
  readonly start: number;
  readonly end: number;
  readonly pane: Pane;
  /** A session that has grown is a new window, and the timers of the old one are void. */
  merged: boolean;
}

/** Flink's WindowOperator with EventTimeSessionWindows and its MergingWindowSet. */
export class SessionOperator implements Operator {
  private readonly state: KeyedState<KeySessions>;
  private readonly firings: TimerQueue<Session>;
  private readonly cleanups: TimerQueue<Session>;
  private readonly aggregation: Aggregation;

  constructor(
    private readonly node: WindowNode,
    private readonly gapMs: number,
    private readonly context: OperatorContext,
  ) {
    this.aggregation = new Aggregation(node);
    this.state = context.state.keyed<KeySessions>({
      name: "sessions",
      create: (key) => ({ key, sessions: new ByTime(), arrivals: 0 }),
      entries: ({ sessions }) => sessions.values.flatMap(({ pane }) => this.aggregation.entriesOf(pane)),
    });
    this.firings = context.timers.eventTime({ name: "firings", onTimer: (session) => this.fire(session) });
    this.cleanups = context.timers.eventTime({ name: "cleanups", onTimer: (session) => this.cleanUp(session) });
  }

  onRecord(element: Element): void {
    const { watermark } = this.context;
    const { allowedLatenessMs } = this.node;
    const owner = this.state.of(keyOf(this.node.key, element));
    const { sessions } = owner;
    let start = element.timestamp;
    let end = start + this.gapMs;

    // As in TimeWindow.intersects, windows that only touch are merged too.
    const until = sessions.after(end);
    let from = until;
    while (from > 0 && sessions.values[from - 1].end >= start) from--;
    if (from === until && end - 1 + allowedLatenessMs <= watermark) return this.context.drop(element);

    const parts = sessions.remove(from, until);
    const pane = parts.at(0)?.pane ?? this.aggregation.create();
    for (const part of parts) {
      this.state.resize(-this.aggregation.sizeOf(part.pane));
      part.merged = true;
      start = Math.min(start, part.start);
      end = Math.max(end, part.end);
      if (part.pane !== pane) this.aggregation.merge(pane, part.pane);
    }
    this.aggregation.add(pane, element, 0, owner.arrivals);
    owner.arrivals++;
    this.state.resize(this.aggregation.sizeOf(pane));

    const session = { owner, start, end, pane, merged: false };
    sessions.set(start, session);
    this.cleanups.add(end - 1 + allowedLatenessMs, session);
    if (end - 1 > watermark) this.firings.add(end - 1, session);
    else this.context.fire(this.result(session), "late");
  }

  pending(): Pending[] {
    return this.firings.waiting().flatMap(({ target: { owner, start, end, pane, merged } }) => {
      return merged ? [] : this.aggregation.pending(owner.key, start, end, pane);
    });
  }

  private fire(session: Session): void {
    if (!session.merged && session.pane.count !== 0) this.context.fire(this.result(session), "on-time");
  }

  private cleanUp({ owner, start, pane, merged }: Session): void {
    if (merged) return;
    owner.sessions.delete(start);
    this.state.resize(-this.aggregation.sizeOf(pane));
  }

  private result({ owner, start, end, pane }: Session): WindowResult {
    return this.aggregation.result(owner.key, start, end, pane);
  }
}
