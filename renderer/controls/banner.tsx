import type { LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';

interface Props {
  icon: LucideIcon;
  title: string;
  /** `problem` needs the user to act; `caution` may pass by itself. */
  tone?: 'plain' | 'caution' | 'problem';
  action?: ReactNode;
  children?: ReactNode;
}

/** A state that lasts: it leaves when its cause does. */
export function Banner({ icon: Icon, title, tone = 'plain', action, children }: Props): ReactNode {
  return (
    <div className={`banner ${tone}`}>
      <Icon />
      <div className="banner-text">
        {/* Only a problem's details are read out, since the others count up or down. */}
        <strong role={tone === 'problem' ? undefined : 'status'}>{title}</strong>
        {tone === 'problem' ? <div role="alert">{children}</div> : <div>{children}</div>}
      </div>
      {action}
    </div>
  );
}
