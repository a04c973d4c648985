import { nativeImage, type NativeImage } from 'electron';

export type TrayLook = 'idle' | 'recording' | 'paused';

const PIXELS = 32;
/** Blue, green, red, as a bitmap has them. The grey shows on light and dark panels. */
const DISC: Record<TrayLook, number[]> = {
  idle: [122, 122, 122],
  recording: [46, 59, 214],
  paused: [0, 140, 200],
};
/** The logo's bars, or a pause sign: each its x and half its height. */
const WAVE = [
  [10, 2],
  [14, 6],
  [18, 4],
  [22, 1],
] as const;
const PAUSE = [
  [12.5, 5],
  [19.5, 5],
] as const;

const coverage = (inside: number): number => Math.max(0, Math.min(1, inside + 0.5));

/** A disc with bars. It is drawn here because Electron reads no SVG. */
export function trayIcon(look: TrayLook): NativeImage {
  // macOS paints a template in the menu bar's own colour, by its transparency alone.
  const isTemplate = look === 'idle' && process.platform === 'darwin';
  const bitmap = Buffer.alloc(PIXELS * PIXELS * 4);
  for (let pixel = 0; pixel < PIXELS * PIXELS; pixel++) {
    const [x, y] = [(pixel % PIXELS) + 0.5, Math.floor(pixel / PIXELS) + 0.5 - PIXELS / 2];
    const toBars = (look === 'paused' ? PAUSE : WAVE).map(([at, half]) =>
      Math.hypot(x - at, Math.max(0, Math.abs(y) - half)),
    );
    const bar = coverage((look === 'paused' ? 2 : 1.2) - Math.min(...toBars));
    const alpha = coverage(15 - Math.hypot(x - PIXELS / 2, y)) * (isTemplate ? 1 - bar : 1);
    const colour = DISC[look].map((part) => (part + (255 - part) * bar) * alpha);
    bitmap.set([...colour, 255 * alpha], pixel * 4);
  }
  const scaleFactor = process.platform === 'darwin' ? 2 : 1;
  const image = nativeImage.createFromBitmap(bitmap, { width: PIXELS, height: PIXELS, scaleFactor });
  image.setTemplateImage(isTemplate);
  return image;
}
