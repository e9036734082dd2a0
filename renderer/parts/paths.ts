// Paths as a person would type them.

/** From the window's address. It is empty on Windows, where nobody writes “~”. */
const home = new URLSearchParams(location.search).get('home');

export const shortPath = (path: string): string =>
  home && path.startsWith(`${home}/`) ? `~${path.slice(home.length)}` : path;
