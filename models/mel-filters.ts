import { SAMPLE_RATE } from '../electron/contract/clock';

/**
 * Triangles of equal area on Slaney's mel scale, which is linear up to 1 kHz and logarithmic above.
 * One row for each band, with a weight for each frequency of a Fourier transform of `fftSize` samples.
 */
export function melFilters(melBins: number, fftSize: number): Float32Array {
  const bins = fftSize / 2 + 1;
  const logStep = Math.log(6.4) / 27;
  const topMel = 15 + Math.log(SAMPLE_RATE / 2 / 1000) / logStep;
  const edgeHz = (index: number): number => {
    const mel = (topMel * index) / (melBins + 1);
    return mel < 15 ? (mel * 200) / 3 : 1000 * Math.exp(logStep * (mel - 15));
  };
  return Float32Array.from({ length: melBins * bins }, (_, index) => {
    const band = Math.floor(index / bins);
    const hz = ((index % bins) * SAMPLE_RATE) / fftSize;
    const [low, middle, high] = [edgeHz(band), edgeHz(band + 1), edgeHz(band + 2)];
    const height = Math.min((hz - low) / (middle - low), (high - hz) / (high - middle));
    return (Math.max(0, height) * 2) / (high - low);
  });
}
