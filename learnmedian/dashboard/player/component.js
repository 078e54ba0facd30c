// Puts the player in a Streamlit page.

import { Player } from "./player.js";

function loadPlotly() {
  // One copy for the whole visit, under our own name: Streamlit also sets window.Plotly.
  window.learnmedianPlotly ??= new Promise((resolve, reject) => {
    const script = document.createElement("script");
    script.src = PLOTLY_URL;
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => {
      delete window.learnmedianPlotly;
      reject(new Error("The charts could not be loaded. Is the server still running?"));
    };
    document.head.appendChild(script);
  });
  return window.learnmedianPlotly;
}

/** @param {Reel} reel */
function linkedRound({ linked, frames }) {
  if (!linked || !frames) return undefined;
  const round = Number(new URLSearchParams(location.search).get("round"));
  const last = frames.values[frames.values.length - 1];
  return Number.isInteger(round) && round >= 1 && round <= last ? round : 1;
}

/**
 * @param {object} component
 * @param {HTMLElement & { player?: Player }} component.parentElement
 * @param {Uint8Array} component.data
 * @param {(name: string, value: unknown) => void} component.setTriggerValue
 */
export default async function ({ parentElement, data, setTriggerValue }) {
  const Plotly = await loadPlotly();
  const isNew = !parentElement.player;
  parentElement.player ??= new Player(parentElement, Plotly);
  const { player } = parentElement;
  const page = location.pathname;
  player.hooks = {
    start: linkedRound,
    onClick: (place) => setTriggerValue("click", place),
    onRest: (round) => {
      if (!player.reel?.linked || location.pathname !== page) return;
      // Replacing the address before Python writes the same one keeps rounds out of the history.
      const address = new URL(location.href);
      address.searchParams.set("round", `${round}`);
      history.replaceState(history.state, "", address);
      setTriggerValue("round", round);
    },
  };
  await player.load(data);
  if (isNew) {
    const goToLinked = () => {
      const round = player.reel && linkedRound(player.reel);
      if (!round) return;
      player.jumpTo(round);
      player.setPlaying(false, true);
    };
    window.addEventListener("popstate", goToLinked, player.listening);
    const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const isFront = !location.search && !window.learnmedianOpened;
    if (player.reel?.linked && isFront && !calm) player.setPlaying(true);
    window.learnmedianOpened = true;
  }
  // Streamlit may call this for a superseded run while the element lives on.
  return () => setTimeout(() => parentElement.isConnected || player.remove());
}
