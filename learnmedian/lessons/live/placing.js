// The two lessons in which the student places centers among points that are all in view.

import { readAddress } from "../../display/player/address.js";
import { Board, linkedPlaces, placesSetting, serve, xy } from "./board.js";
import { sum } from "./learner.js";

/** @typedef {{ centers: Place[], points: Place[], best: Place[], averages: Place[] }} MedianRules */

/**
 * Plain k-median. The best centers, and the averages of their points, are shown on request.
 * @extends {Board<MedianRules>}
 */
export class PlainMedian extends Board {
  centers = linkedPlaces("rings", this.rules.centers);
  showsBest = readAddress("best") === "on";
  reveal = this.button("Show the best centers", () => {
    this.showsBest = !this.showsBest;
    this.update();
  });

  settings() {
    return {
      rings: placesSetting(this.centers, this.rules.centers),
      best: this.showsBest ? "on" : "",
    };
  }

  show() {
    const { points, best, averages } = this.rules;
    const { cost, ties } = serve(points, this.centers);
    const [least, atAverages] = [best, averages].map((centers) => serve(points, centers).cost);
    this.fill("map", {
      ties,
      yours: xy(this.centers),
      best: xy(this.showsBest ? best : []),
      averages: xy(this.showsBest ? averages : []),
    });
    this.reveal.ariaPressed = `${this.showsBest}`;
    this.score.textContent = `Your cost: ${cost.toFixed(1)}. The optimum: ${least.toFixed(1)}`;
    this.story.textContent = this.showsBest
      ? `The best centers pay ${least.toFixed(1)}, and you pay ` +
        `${(100 * (cost / least - 1)).toFixed(1)}% more. Centers at the averages of the same ` +
        `three groups would pay ${atAverages.toFixed(1)}.`
      : "";
  }

  draw() {
    this.drawRings(this.centers, "Your center");
  }
}

/**
 * @typedef {object} StandInRules
 * @property {Place[]} centers
 * @property {Place[]} points
 * @property {Place[]} medians
 * @property {number[]} counts how many points each median stands for
 */

/**
 * The reduction: any centers cost about the same on a round as on its weighted medians.
 * @extends {Board<StandInRules>}
 */
export class StandIn extends Board {
  centers = linkedPlaces("rings", this.rules.centers);

  settings() {
    return { rings: placesSetting(this.centers, this.rules.centers) };
  }

  show() {
    const { points, medians, counts } = this.rules;
    const real = serve(points, this.centers);
    const { paid, ties } = serve(medians, this.centers);
    const reduced = sum(paid.map((length, i) => length * counts[i]));
    const bars = [real.cost, reduced, Math.abs(real.cost - reduced), serve(points, medians).cost];
    const [onPoints, onMedians, gap, limit] = bars.map((each) => each.toFixed(1));
    this.fill("map", { ties, yours: xy(this.centers) });
    this.fill("costs", { bars: { x: bars, text: [onPoints, onMedians, gap, limit] } });
    this.score.textContent =
      `Your centers cost ${onPoints} on the points and ${onMedians} on the medians. ` +
      `The gap, ${gap}, can never exceed ${limit}.`;
  }

  draw() {
    this.drawRings(this.centers, "Your center");
  }
}
