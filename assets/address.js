// The site may live under a URL prefix. Other code writes paths from the site's root; this script adds the prefix.
(() => {
  window.dash_clientside ??= {};
  const prefix = new URL("..", document.currentScript.src).pathname.slice(0, -1);
  const of = (path) => prefix + path;

  window.dash_clientside.address = {
    of,
    fetch: (path, options) => fetch(of(path), options),

    // Returns a link's path, or the page's, without the prefix.
    path({ pathname } = location) {
      return `${pathname}/`.startsWith(of("/")) ? pathname.slice(prefix.length) || "/" : pathname;
    },

    prefixLinks(holder) {
      for (const link of holder.querySelectorAll("[href^='/']")) link.href = of(link.getAttribute("href"));
    },
  };
})();
