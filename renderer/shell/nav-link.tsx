import type { ReactNode } from 'react';
import { hrefOf, useRoute, type Route } from './route';

export function NavLink({ to, children }: { to: Route; children: ReactNode }): ReactNode {
  const href = hrefOf(to);
  const isCurrent = useRoute((route) => hrefOf(route) === href);
  return (
    <a className="nav-link" href={href} aria-current={isCurrent ? 'page' : undefined}>
      {children}
    </a>
  );
}
