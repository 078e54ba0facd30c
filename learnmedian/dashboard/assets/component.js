// Puts the player in a Streamlit page. Python defines PLOTLY_URL above this.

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

function linkedRound(reel) {
  if (!reel.linked) return undefined;
  const round = Number(new URLSearchParams(location.search).get("round"));
  return Number.isInteger(round) && round >= 1 && round <= reel.frames.values.at(-1) ? round : 1;
}

export default async function ({ parentElement, data, setTriggerValue }) {
  const Plotly = await loadPlotly();
  const isNew = !parentElement.player;
  const player = (parentElement.player ??= new Player(parentElement, Plotly, {}));
  const page = location.pathname;
  player.hooks = {
    start: linkedRound,
    onClick: (place) => setTriggerValue("click", place),
    onRest: (round) => {
      if (!player.reel.linked || location.pathname !== page) return;
      // Replacing the address before Python writes the same one keeps rounds out of the history.
      const address = new URL(location);
      address.searchParams.set("round", round);
      history.replaceState(history.state, "", address);
      setTriggerValue("round", round);
    },
  };
  await player.load(data);
  if (isNew) {
    const follow = () => {
      if (!player.reel.linked) return;
      player.jump(player.frameOf(linkedRound(player.reel)));
      player.setPlaying(false, true);
    };
    window.addEventListener("popstate", follow, player.listening);
    const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const isFront = !location.search && !window.learnmedianOpened;
    if (player.reel.linked && isFront && !calm) player.setPlaying(true);
    window.learnmedianOpened = true;
  }
  // Streamlit may call this for a superseded run while the element lives on.
  return () => setTimeout(() => parentElement.isConnected || player.remove());
}
