// Messages to Python, each delivered once and in order, however quickly they come.
//
// Streamlit keeps only the latest value of a trigger. So every sending holds all the messages
// that Python has not yet acknowledged, numbered, and component.py skips those that it has received.

export class Outbox {
  sender = Math.random().toString(36).slice(2);
  count = 0;
  /** @type {{ number: number, message: Message }[]} */
  waiting = [];
  /** @type {(batch: object) => void} */
  post = () => {};

  /** The messages that the picture does not show yet. */
  get pending() {
    return this.waiting.map((each) => each.message);
  }

  /** @param {Message} message */
  send(message) {
    this.count += 1;
    this.waiting.push({ number: this.count, message });
    this.flush();
  }

  /**
   * Forget what Python has received. The rest goes again, in case a lost session dropped it.
   * @param {ComponentExtras["ack"]} heard
   */
  acknowledge({ sender, number }) {
    if (sender === this.sender) this.waiting = this.waiting.filter((each) => each.number > number);
    if (this.waiting.length) this.flush();
  }

  flush() {
    this.post({ sender: this.sender, waiting: [...this.waiting] });
  }
}
