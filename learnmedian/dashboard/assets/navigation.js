// Opening another page of the dashboard from a script.

/**
 * Go to an address within the session, which holds any uploaded table. A link would load the page
 * anew, and `st.switch_page` would leave the new page's settings in this one's history.
 * @param {string} address
 */
export function openPage(address) {
  history.pushState({}, "", address);
  dispatchEvent(new PopStateEvent("popstate"));
}
