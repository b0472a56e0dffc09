/** What a reader of each bundled model must know. The figures are those of docs/figures.md. */
export const US_CAVEATS = [
  "vs is the Voigt average of vsv and vsh. Compare vsv with models from Rayleigh waves.",
  "The prior lets the crust slow with depth only a little, so a slow zone in it is understated.",
  "The Moho leans on CRUST1.0 and EARS. It differs from EARS picks that it did not use by a median of 3 km, and 9 km RMS.",
  "Near the Gulf of Mexico the Moho is likely too shallow, the mantle too fast and the intervals too narrow.",
];

/** Those of the `us` that earlier releases shipped, which go when its nodes do. */
export const GRID_CAVEATS = [
  "From Rayleigh waves alone: the speed is Vsv, and the intervals do not allow for an error in the fixed Vp/Vs.",
  "The Moho and sediment lean on CRUST1.0; the Moho differs from receiver functions (EARS, Transportable Array) by 7 km RMS.",
  "On the Gulf Coast the Moho is likely too shallow, the mantle too fast and the intervals too narrow.",
  "Below about 120 km the data say little.",
];

export const SYNTHETIC_CAVEATS = [
  "The Earth is invented and the posteriors are simulated: it says nothing about the real United States.",
  "Its errors are calibrated by construction, which those of a real inversion are not.",
];
