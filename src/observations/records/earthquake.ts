/** An event of a catalogue. */
export interface Earthquake {
  /** Of the origin, in seconds since 1970. */
  time: number;
  lon: number;
  lat: number;
  depthKm?: number;
  magnitude?: number;
}
