// Fetches Plotly from the server.

export function loadPlotly() {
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
