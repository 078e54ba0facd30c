// A component that shows nothing. It passes on what answers.py sends ahead of the reel.

import { extrasOf, unpack } from "../../display/player/reel.js";
import { channel } from "./channel.js";

/**
 * @param {object} given
 * @param {Uint8Array} given.data
 * @param {(name: string, value: unknown) => void} given.setTriggerValue
 */
export default function ({ data, setTriggerValue }) {
  const [shared, extras] = [channel(), extrasOf(data)];
  const message = { ...extras, patch: extras.hasPatch ? unpack(data) : undefined };
  shared.ask = (step) => setTriggerValue("step", step);
  if (!extras.handles) return shared.onStep?.(message);
  shared.news = message;
  shared.onNews?.(message);
}
