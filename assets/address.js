// The site may live under a URL prefix. All else names paths from the site's own root, and only this script adds it.
(() => {
  window.dash_clientside ??= {};
  const prefix = new URL("..", document.currentScript.src).pathname.slice(0, -1);
  const of = (path) => prefix + path;

  window.dash_clientside.address = {
    of,
    fetch: (path, options) => fetch(of(path), options),

    // The path within the site of a link, or of the page.
    path({ pathname } = location) {
      return `${pathname}/`.startsWith(of("/")) ? pathname.slice(prefix.length) || "/" : pathname;
    },

    prefixLinks(holder) {
      for (const link of holder.querySelectorAll("[href^='/']")) link.href = of(link.getAttribute("href"));
    },
  };
})();
