import { create } from 'zustand';

const PAGES = ['ask', 'actions', 'models', 'settings'] as const;

/** It lives in the address, so a reload comes back to the same screen. */
export type Route = { page: 'home' | (typeof PAGES)[number] } | { page: 'meeting'; id: string };

export function hrefOf(route: Route): string {
  return route.page === 'meeting' ? `#meeting?${new URLSearchParams({ id: route.id })}` : `#${route.page}`;
}

function currentRoute(): Route {
  const [name, query] = location.hash.slice(1).split('?');
  const id = new URLSearchParams(query).get('id');
  if (name === 'meeting' && id) return { page: 'meeting', id };
  return { page: PAGES.find((page) => page === name) ?? 'home' };
}

export const useRoute = create<Route>(currentRoute);

export function goTo(route: Route): void {
  location.hash = hrefOf(route);
}

window.addEventListener('hashchange', () => useRoute.setState(currentRoute(), true));
