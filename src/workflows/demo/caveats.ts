/** What a reader of each bundled model must know. The figures are those of docs/figures.md. */
export const US_CAVEATS = [
  "From Rayleigh waves alone: the speed is Vsv, and the intervals do not allow for an error in the fixed Vp/Vs.",
  "The Moho and sediment lean on CRUST1.0; the Moho differs from receiver functions (EARS, Transportable Array) by 7 km RMS.",
  "On the Gulf Coast the Moho is likely too shallow, the mantle too fast and the intervals too narrow.",
  "Below about 120 km the data say little.",
];

export const SYNTHETIC_CAVEATS = [
  "The Earth is invented and the posteriors are simulated: it says nothing about the real United States.",
  "Its errors are calibrated by construction, which those of a real inversion are not.",
];
