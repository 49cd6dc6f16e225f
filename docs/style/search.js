// Sphinx's search lists a page once for its text and again for each heading that matches. It also shows only titles,
// which a page of the manual may share with its notebook. Here each page comes once, under a name of its own.
"use strict";

// Sphinx keeps the best result last. Each is [page, title, anchor, description, score, file, kind].
function eachPageOnce(results) {
  const isApiEntry = (result) => result[6] === "object";
  const listedPages = new Set(results.filter(isApiEntry).map(([page]) => page));
  const kept = [];
  for (const result of [...results].reverse()) {
    const [page] = result;
    if (isApiEntry(result) || !listedPages.has(page)) {
      kept.unshift(result);
      listedPages.add(page);
    }
  }
  return kept;
}

function withDistinctTitle(result) {
  const [page, title, anchor, description, score, file, kind] = result;
  const namesakes = Search._index.titles.filter((other) => other === title);
  const shownTitle = namesakes.length > 1 ? `${title} (${file})` : title;
  return [page, shownTitle, anchor, description, score, file, kind];
}

// Sphinx's script comes after this one, and only on the search page.
document.addEventListener("DOMContentLoaded", () => {
  if (typeof Search === "undefined") {
    return;
  }
  const findAll = Search._performSearch;
  Search._performSearch = (...query) => eachPageOnce(findAll(...query)).map(withDistinctTitle);
});
