import type { Communicator } from "../../runtime/communicator.js";
import type { Component } from "../component.js";

/** Questions are sent off once so many wait, which bounds their memory. */
const batchSize = 1 << 17;

/**
 * Questions about places on components, each answered by the ranks that may own its place. A question is a point and then
 * any further numbers. Every rank must make the inquiry and finish it, and no answer may depend on another.
 */
export class Inquiry<Reply> {
  private questions: number[][] = [];
  private tags: number[][] = [];
  private waiting = 0;
  private readonly ranks = new Set<number>();

  /** `question` is filled in by the caller before each `ask`. Replies must be plain data. */
  constructor(
    private readonly communicator: Communicator,
    private readonly question: Float64Array,
    private readonly answer: (question: Float64Array) => Reply | undefined,
    private readonly hear: (tag: number, reply: Reply, rank: number) => void,
  ) {}

  /** Asks about the present question's place on some components. Any replies are heard with the tag, now or later. */
  ask(components: readonly Component[], tag: number): void {
    const { communicator, question, ranks } = this;
    if (communicator.size === 1) return this.answerHere(tag);
    ranks.clear();
    for (const { inverse } of components) inverse.addRanksAt?.(question, ranks);
    for (const rank of ranks) {
      if (rank === communicator.rank) {
        this.answerHere(tag);
        continue;
      }
      const list = (this.questions[rank] ??= []);
      for (let entry = 0; entry < question.length; entry++) list.push(question[entry]);
      (this.tags[rank] ??= []).push(tag);
      this.waiting++;
    }
    if (this.waiting >= batchSize) this.sendOff(true);
  }

  /** Returns once all ranks have all their replies. */
  finish(): void {
    while (this.communicator.size > 1 && this.sendOff(false));
  }

  private answerHere(tag: number): void {
    const reply = this.answer(this.question);
    if (reply !== undefined) this.hear(tag, reply, this.communicator.rank);
  }

  /** Returns whether any rank has more to ask. */
  private sendOff(hasMore: boolean): boolean {
    const { communicator, questions, tags } = this;
    const question = new Float64Array(this.question.length);
    [this.questions, this.tags, this.waiting] = [[], [], 0];
    const answered = communicator.trade(questions.map((list) => Float64Array.from(list))).map((list) => {
      const [places, replies] = [[] as number[], [] as Reply[]];
      for (let place = 0, at = 0; list && at < list.length; place++) {
        for (let entry = 0; entry < question.length; entry++) question[entry] = list[at++];
        const reply = this.answer(question);
        if (reply === undefined) continue;
        places.push(place);
        replies.push(reply);
      }
      return list && { places, replies };
    });
    communicator
      .trade(answered)
      .forEach((own, rank) => own?.places.forEach((place, at) => this.hear(tags[rank][place], own.replies[at], rank)));
    return communicator.some(hasMore);
  }
}
