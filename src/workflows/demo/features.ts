/** Invented anomalies, named after the real provinces that they sit on. None of these numbers is a measurement. */
import { RADIANS } from "../../geo/sphere.ts";

/** An elliptical patch. It falls to 1/e at its half-length and half-width; the strike is clockwise from north. */
type Patch = [
  lon: number,
  lat: number,
  halfLengthKm: number,
  halfWidthKm: number,
  strike: number,
  amount: number,
];
export type Features = Record<string, Patch>;

/** Added sediment, km. */
export const BASINS: Features = {
  "Texas Gulf Coast": [-96.6, 28.2, 420, 190, 45, 7],
  "Louisiana Gulf Coast": [-90.5, 29.6, 380, 200, 90, 7.5],
  "Mississippi Embayment": [-90.3, 34, 330, 110, 15, 2],
  "Florida Platform": [-81.3, 26.8, 380, 180, 160, 3.2],
  "Atlantic Coastal Plain": [-75.6, 36.6, 520, 120, 25, 2],
  "Appalachian": [-80, 39.8, 400, 110, 35, 4],
  "Michigan": [-84.7, 43.6, 170, 160, 0, 3.4],
  "Illinois": [-88.4, 38.4, 190, 130, 160, 2.8],
  "Anadarko": [-99.2, 35.7, 200, 85, 115, 6],
  "Permian": [-103, 31.8, 180, 150, 150, 4.4],
  "Williston": [-103.2, 48, 240, 220, 0, 4],
  "Powder River": [-106, 44.1, 150, 75, 160, 3.6],
  "Denver": [-104, 40.4, 200, 95, 10, 2.8],
  "Green River": [-109.1, 41.8, 150, 95, 100, 5.5],
  "San Juan": [-107.6, 36.6, 95, 85, 0, 3],
  "Great Valley": [-120.7, 37.4, 290, 55, 148, 5.5],
  "Columbia": [-119.5, 46.4, 110, 90, 90, 2.4],
  "Puget": [-122.5, 47.3, 120, 55, 0, 3],
};

/** Added Moho depth, km. */
export const CRUSTAL_THICKNESS: Features = {
  "Southern Rockies": [-106.2, 39.2, 380, 210, 0, 10],
  "Wyoming Craton": [-108.3, 46, 330, 240, 130, 9],
  "Colorado Plateau": [-110.2, 37, 250, 210, 30, 8],
  "Sierra Nevada": [-119.3, 37.7, 270, 75, 150, 11],
  "Cascades": [-121.7, 45, 430, 85, 5, 9],
  "Snake River Plain": [-112.6, 43.5, 220, 80, 55, 5],
  "Southern Basin and Range": [-114, 33, 380, 190, 120, -7],
  "Northern Great Basin": [-117.5, 41, 280, 190, 70, -3],
  "California Coast": [-123, 38.2, 520, 110, 150, -7],
  "Midcontinent Rift": [-93.6, 43.5, 560, 95, 28, 6],
  "Appalachians": [-82.8, 36.2, 520, 140, 48, 9],
  "Gulf Coast": [-93, 28.8, 780, 300, 80, -12],
  "Florida": [-81.5, 28, 400, 260, 160, -4],
};

/** Added crustal Vs, km/s. */
export const CRUST: Features = {
  "Yellowstone": [-110.7, 44.5, 90, 65, 55, -0.26],
  "San Juan Mountains": [-106.9, 38, 190, 130, 10, -0.14],
  "Coast Ranges": [-123.2, 40, 430, 75, 160, -0.18],
  "Walker Lane": [-118.4, 38.6, 260, 90, 145, -0.1],
  "Sierra Foothills": [-120.4, 38, 250, 55, 150, 0.17],
  "Peninsular Ranges": [-116.8, 33.1, 140, 65, 150, 0.17],
  "Columbia Plateau": [-118.6, 46.3, 170, 140, 90, 0.13],
  "Colorado Plateau": [-110.2, 37, 230, 190, 30, 0.12],
  "Midcontinent Rift": [-93.6, 43.5, 560, 60, 28, -0.13],
  "Superior Craton": [-94, 47.6, 380, 240, 70, 0.08],
  "Ozarks": [-91.6, 37.4, 190, 150, 60, 0.07],
  "Gulf Coast": [-93, 29.5, 720, 230, 80, -0.14],
};

/** Added Vs just under the Moho, km/s. */
export const LID: Features = {
  "Snake River Plain": [-112.4, 43.6, 290, 85, 55, -0.26],
  "High Lava Plains": [-120.4, 43.2, 210, 130, 110, -0.14],
  "Salton Trough": [-115.4, 32.9, 190, 85, 145, -0.17],
  "Rio Grande Rift": [-106.6, 35.3, 430, 115, 5, -0.16],
  "Western Plateau Rim": [-112.8, 37.8, 240, 85, 25, -0.14],
  "Colorado Plateau": [-109.9, 37.7, 230, 170, 25, 0.2],
  "Wyoming Craton": [-108, 43.8, 290, 200, 20, 0.2],
  "Columbia Plateau": [-118, 46.7, 190, 150, 70, 0.17],
  "Great Valley": [-120.4, 36.9, 250, 75, 148, 0.17],
  "Reelfoot Rift": [-89.7, 36.2, 220, 85, 40, -0.15],
  "Virginia": [-79.2, 38.2, 170, 115, 40, -0.13],
};

/** Added Vs at about 120 km, km/s. */
export const DEEP_MANTLE: Features = {
  "Snake River Plain": [-112, 43.8, 270, 95, 55, -0.22],
  "Juan de Fuca Slab": [-121.9, 44.6, 560, 85, 3, 0.3],
  "Isabella": [-119.6, 36, 85, 75, 0, 0.3],
  "Salton Trough": [-115.2, 32.9, 210, 120, 145, -0.12],
  "Jemez Lineament": [-107.6, 35.2, 330, 110, 55, -0.14],
  "Colorado Plateau": [-109.8, 38.4, 220, 150, 25, 0.17],
  "Wyoming Craton": [-107.6, 43.6, 300, 200, 20, 0.28],
  "Idaho Curtain": [-116.4, 46.4, 210, 100, 10, 0.22],
  "Superior Craton": [-94, 46.4, 680, 430, 90, 0.1],
  "Gulf Coast": [-95, 29.3, 620, 250, 65, -0.2],
  "Reelfoot Rift": [-89.7, 36.2, 220, 110, 40, -0.12],
  "Virginia": [-79.2, 38.2, 170, 130, 40, -0.18],
  "New England": [-72, 43.2, 210, 160, 20, -0.22],
};

const KM_PER_DEGREE = 111.195;

export function sumOfFeatures(features: Features, lon: number, lat: number): number {
  let sum = 0;
  for (const [centreLon, centreLat, halfLengthKm, halfWidthKm, strike, amount] of Object.values(features)) {
    const eastKm = (lon - centreLon) * KM_PER_DEGREE * Math.cos(centreLat * RADIANS);
    const northKm = (lat - centreLat) * KM_PER_DEGREE;
    const [sin, cos] = [Math.sin(strike * RADIANS), Math.cos(strike * RADIANS)];
    const along = (eastKm * sin + northKm * cos) / halfLengthKm;
    const across = (eastKm * cos - northKm * sin) / halfWidthKm;
    // Flatter on top and steeper at the edge than a Gaussian, as a province is.
    sum += amount * Math.exp(-((along * along + across * across) ** 1.4));
  }
  return sum;
}
