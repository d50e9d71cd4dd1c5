// Streamlit draws a grid afresh, from its first row, when a row is added or deleted. Put it back where it was.
// The class of the grid's container names the filters, so a grid with other filters starts at the top.
if (!window.gridPlaces) {
  window.gridPlaces = new Map();
  const container = '[class*="st-key-trip-grid-"]';
  const view = (grid) => grid.closest(container).className.match(/st-key-trip-grid-\S+/)[0];
  const restored = new WeakSet();
  const remember = ({ target }) => {
    if (restored.has(target)) window.gridPlaces.set(view(target), [target.scrollLeft, target.scrollTop]);
  };
  const restore = () => {
    const grid = document.querySelector(`${container} .dvn-scroller`);
    if (!grid || restored.has(grid) || grid.scrollHeight === grid.clientHeight) return;
    restored.add(grid);
    grid.scrollTo(...(window.gridPlaces.get(view(grid)) ?? [0, 0]));
  };
  document.addEventListener("scroll", remember, true);
  new MutationObserver(restore).observe(document.body, { childList: true, subtree: true });
  restore();
}
