// Inside a round: a view holds a formula for each mark, and the one that is pointed at is shown.

export class Formulas {
  /** @type {Message[]} The ring waits for no answer from here. */
  pending = [];
  /** @type {PointedMarks | undefined} */
  marks;
  /** @type {{ among: string, id: number } | undefined} */
  pointed;

  /** @param {HTMLElement} root */
  constructor(root) {
    this.root = root;
  }

  /**
   * Take a new view's marks. The ring stays on the same one through the stages of a round.
   * @param {PointedMarks} marks
   */
  take(marks) {
    this.marks = marks;
    const { among, id } = this.pointed ?? { id: -1 };
    if (among === marks.among && marks.ids.includes(id)) this.show(marks.ids.indexOf(id));
  }

  /**
   * Hear from the ring. A message about an earlier view is ignored.
   * @param {Message} message
   */
  send({ at, index }) {
    if (at === this.marks?.key) this.show(Number(index));
  }

  /** @param {number} index */
  show(index) {
    if (!this.marks) return;
    this.marks.chosen = index;
    this.pointed = { among: this.marks.among, id: this.marks.ids[index] };
    for (const [each, formula] of this.root.querySelectorAll(".formula").entries()) {
      formula.toggleAttribute("hidden", each !== index);
    }
  }
}
