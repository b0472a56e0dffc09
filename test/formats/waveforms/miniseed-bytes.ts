import { Buffer } from "node:buffer";

/** One miniSEED 2 record of 32-bit integers, laid out from the SEED manual. */
export function record(id, start, rate, samples, { power = 9, little = false, encoding = 3 } = {}) {
  const bytes = Buffer.alloc(2 ** power), view = new DataView(bytes.buffer, bytes.byteOffset);
  const [network, station, location, channel] = id.split(".");
  const ticks = Math.round(start * 1e4), date = new Date(Math.floor(ticks / 1e4) * 1000);
  const year = date.getUTCFullYear(), day = Math.floor((+date - Date.UTC(year, 0)) / 864e5) + 1;
  bytes.write(`000001D ${station.padEnd(5)}${location.padEnd(2)}${channel}${network.padEnd(2)}`);
  bytes.set([date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds()], 24);
  const shorts = {
    20: year,
    22: day,
    28: ticks % 1e4,
    30: samples.length,
    32: rate,
    34: 1,
    44: 64,
    46: 48,
    48: 1000,
  };
  for (const [at, value] of Object.entries(shorts)) view.setUint16(Number(at), value, little);
  bytes[39] = 1;
  bytes.set([encoding, little ? 0 : 1, power], 52);
  samples.forEach((value, i) => view.setInt32(64 + 4 * i, value, little));
  return bytes;
}

export function records(id, start, rate, samples, options = {}) {
  const each = (2 ** (options.power ?? 9) - 64) / 4;
  return Array.from(
    { length: Math.ceil(samples.length / each) },
    (_, i) => record(id, start + i * each / rate, rate, samples.slice(i * each, (i + 1) * each), options),
  );
}
