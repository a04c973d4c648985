export interface Bounds {
  x: number;
  y: number;
  width: number;
  height: number;
}

function overlap(a: Bounds, b: Bounds): number {
  const width = Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x);
  const height = Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y);
  return Math.max(0, width) * Math.max(0, height);
}

/** Puts a window wholly on the screen that has most of it, or on the first when its own is gone. */
export function onScreen(bounds: Bounds, workAreas: Bounds[]): Bounds {
  const area = workAreas.reduce((best, other) =>
    overlap(bounds, other) > overlap(bounds, best) ? other : best,
  );
  const [width, height] = [Math.min(bounds.width, area.width), Math.min(bounds.height, area.height)];
  return {
    x: Math.max(area.x, Math.min(bounds.x, area.x + area.width - width)),
    y: Math.max(area.y, Math.min(bounds.y, area.y + area.height - height)),
    width,
    height,
  };
}
